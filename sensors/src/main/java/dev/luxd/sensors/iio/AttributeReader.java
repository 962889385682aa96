package dev.luxd.sensors.iio;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.chip.Waiter;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads the numbers of one frame from a device's files. Each read calls the driver, and may block for seconds. */
record AttributeReader(IioLightDevice device, FileSource source, IioTrace trace, Waiter waiter) {
    private static final int MAX_LENGTH = 64;
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,19}(\\.\\d{1,12})?");

    /** Gives a file's text. Tests replace it, since ordinary files neither block nor fail as a driver does. */
    @FunctionalInterface
    interface FileSource {
        String read(Path file) throws IOException;
    }

    /** The waiter has cancelled the frame. */
    static final class Cancelled extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** The driver has reported saturation with EOVERFLOW. */
    static final class Overflow extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** Makes exactly one read call, and so one measurement. */
    static String readOnce(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            ByteBuffer buffer = ByteBuffer.allocate(MAX_LENGTH);
            channel.read(buffer);
            return new String(buffer.array(), 0, buffer.position(), ISO_8859_1);
        }
    }

    void pause(Duration time) {
        if (!waiter.pause(time)) {
            throw new Cancelled();
        }
    }

    Optional<BigDecimal> number(Optional<String> file) {
        return file.map(this::number);
    }

    BigDecimal number(String file) {
        pause(Duration.ZERO);
        String text;
        try {
            text = source.read(device.folder().resolve(file)).strip();
        } catch (IOException e) {
            trace.read(file, "failed: " + systemMessage(e));
            throw failure(file, e);
        }
        trace.read(file, text);
        if (!NUMBER.matcher(text).matches()) {
            throw new SensorException(
                    Reason.NO_ANSWER,
                    "%s of %s holds '%s', which is not a number".formatted(file, device.name(), text));
        }
        return new BigDecimal(text);
    }

    /** Java gives errno only as the C library's text. If that is translated, the failure counts as a fault of the bus. */
    private RuntimeException failure(String file, IOException e) {
        String why = systemMessage(e);
        String what = "cannot read %s of %s (%s): ".formatted(file, device.name(), why);
        if (why.contains("Value too large")) {
            return new Overflow();
        } else if (e instanceof AccessDeniedException) {
            return new SensorException(Reason.NO_PERMISSION, what + "check the file's mode and any sandbox", e);
        } else if (e instanceof NoSuchFileException || why.endsWith("No such device")) {
            return new SensorException(Reason.NO_DEVICE_NODE, what + "its driver has been unbound", e);
        } else if (why.contains("busy")) {
            return new SensorException(
                    Reason.BUSY, what + "another program, such as iio-sensor-proxy, uses its buffer or its events", e);
        }
        return new SensorException(Reason.NO_ANSWER, what + "check the wiring and the supply, and see dmesg", e);
    }

    private static String systemMessage(IOException e) {
        if (e instanceof NoSuchFileException) {
            return "No such file";
        }
        return e instanceof AccessDeniedException ? "Permission denied" : String.valueOf(e.getMessage());
    }
}
