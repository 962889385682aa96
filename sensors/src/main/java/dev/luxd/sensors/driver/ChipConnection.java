package dev.luxd.sensors.driver;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;

/**
 * A driver's device and clock, from opening to closing, with the waits and the errors that drivers have in common.
 *
 * <p>Not API: public only for this project's chip packages.
 */
public final class ChipConnection {
    private final String chipName;
    private final I2cDevice device;
    private final Timebase time;
    private boolean closed;

    public ChipConnection(String chipName, I2cDevice device, Timebase time) {
        this.chipName = chipName;
        this.device = device;
        this.time = time;
    }

    /** The device; a {@link SensorException} once this is closed. */
    public I2cDevice device() {
        requireOpen();
        return device;
    }

    public void requireOpen() {
        if (closed) {
            throw new SensorException(Reason.CLOSED, "this " + chipName + " has been closed: open it again");
        }
    }

    /** The time on the clock after this span from now, in nanoseconds. */
    public long deadlineIn(Duration span) {
        return time.nanos() + span.toNanos();
    }

    public boolean hasPassed(long deadline) {
        return deadline - time.nanos() <= 0;
    }

    /**
     * Waits until the clock has reached the deadline, even if the waiter returns early.
     *
     * @return false if the waiter cancelled the wait, or the thread was interrupted
     */
    public boolean await(long deadline, Waiter waiter) {
        while (!hasPassed(deadline)) {
            if (!pauseUntil(deadline, waiter)) {
                return false;
            }
        }
        return true;
    }

    /** As {@link #await}, but it returns early if the waiter does. */
    public boolean pauseUntil(long deadline, Waiter waiter) {
        return waiter.pause(Duration.ofNanos(deadline - time.nanos()))
                && !Thread.currentThread().isInterrupted();
    }

    /** The error for registers that no longer hold what the driver wrote. */
    public SensorException lostSettings() {
        return new SensorException(
                Reason.RESET,
                "the %s at %s has lost its settings: check its supply, and that no other program uses it"
                        .formatted(chipName, device.location()));
    }

    /** Powers the chip down at the first call. The connection counts as closed even if that fails. */
    public void close(Runnable powerDown) {
        if (!closed) {
            try {
                powerDown.run();
            } finally {
                closed = true;
            }
        }
    }
}
