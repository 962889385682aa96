package dev.luxd.sensors;

import org.jspecify.annotations.Nullable;

/** A sensor or its bus failed, or refused a call. The message says what to do about it. */
public final class SensorException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** What went wrong. */
    public enum Reason {
        /** The device node does not exist. */
        NO_DEVICE_NODE,
        /** The device node exists, but this user may not open it. */
        NO_PERMISSION,
        /** The native library for bus access could not be loaded. */
        NO_NATIVE_LIBRARY,
        /** A kernel driver or another user holds the device. */
        BUSY,
        /** A transfer was not acknowledged, or failed for another reason. */
        NO_ANSWER,
        /** A device answered, but with the id of another chip. */
        WRONG_CHIP,
        /** The chip's factory calibration is missing or of an unknown version. */
        BAD_CALIBRATION,
        /** The chip did not finish in the longest time that it may take. */
        TIMEOUT,
        /** The chip has lost its registers, as after a power cut; it must be opened again. */
        RESET,
        /** The chip cannot do this while it is measuring. */
        RUNNING,
        /** The call needs a measurement that has not been started. */
        NOT_RUNNING,
        /** The driver has been closed. */
        CLOSED
    }

    private final Reason reason;

    public SensorException(Reason reason, String message) {
        this(reason, message, null);
    }

    public SensorException(Reason reason, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
