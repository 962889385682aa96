package dev.luxd.sensors.iio;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.AnalogInput;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One channel of an ADC, sampled by the kernel through IIO buffered capture. */
public final class IioAdc implements AnalogInput {
    /** The analog flicker output needs 4 kHz or more (ST, AN5639). */
    private static final double MIN_RATE = 4000;

    private static final Duration CAPTURE_TIMEOUT_MARGIN = Duration.ofMillis(500);
    private static final String BUFFER_ENABLE = "buffer/enable";

    private final String name;
    private final SysfsNode device;
    private final Path node;
    private final ScanType type;
    private final double offset;
    private final double millivolts;
    private final double rate;

    private IioAdc(String name, SysfsNode device, Path nodes, int channel, double wanted) throws IOException {
        this.name = name;
        this.device = device;
        node = nodes.resolve(device.folder().getFileName());
        String channelName = "in_voltage" + channel;
        enableOnly(channelName);
        type = ScanType.parse(device.read("scan_elements/" + channelName + "_type"));
        offset = calibration(channelName, "_offset", 0);
        millivolts = calibration(channelName, "_scale", 1);
        rate = applyRate(channelName, wanted);
        if (!(rate >= MIN_RATE)) {
            throw new IOException("it takes " + Math.round(rate) + " samples a second, and flicker needs 4000 or more");
        }
        FileChannel.open(node).close();
    }

    /**
     * Sets up a channel for capture.
     *
     * @param deviceName what the {@code name} file of the device holds
     * @param channel the Y of {@code in_voltageY}
     * @param rate samples a second; the converter may choose a rate near it
     * @throws SensorException with advice, if the device cannot be used
     */
    public static AnalogInput open(String deviceName, int channel, double rate) {
        return open(SysfsNode.DEVICES, Path.of("/dev"), deviceName, channel, rate);
    }

    static AnalogInput open(Path sysfs, Path nodes, String name, int channel, double rate) {
        try {
            Map<String, SysfsNode> devices = SysfsNode.byName(sysfs, "iio:device*");
            SysfsNode device = devices.get(name);
            if (device == null) {
                String advice = devices.isEmpty()
                        ? "load the ADC's kernel driver or overlay"
                        : "the names there are " + String.join(", ", devices.keySet());
                throw new SensorException(
                        Reason.NO_DEVICE_NODE, "no IIO device named " + name + " in " + sysfs + ": " + advice);
            }
            return new IioAdc(name, device, nodes, channel, rate);
        } catch (IOException e) {
            throw failure(name, e);
        }
    }

    /** With one channel enabled, a scan is one sample. */
    private void enableOnly(String channel) throws IOException {
        if (!device.has(BUFFER_ENABLE)) {
            throw new IOException("its driver has no buffered capture; use an ADC that has, such as an AD7476");
        }
        if (!device.has("scan_elements/" + channel + "_en")) {
            throw new IOException("it has no channel " + channel + "; see " + device.folder() + "/scan_elements");
        }
        device.write(BUFFER_ENABLE, 0);
        for (Path flag : SysfsNode.list(device.folder().resolve("scan_elements"), "*_en")) {
            device.write("scan_elements/" + flag.getFileName(), flag.endsWith(channel + "_en") ? 1 : 0);
        }
    }

    private double calibration(String channel, String suffix, double defaultValue) throws IOException {
        Optional<String> attribute = device.first(channel + suffix, "in_voltage" + suffix);
        return attribute.isPresent() ? device.number(attribute.get()) : defaultValue;
    }

    /** Sets the rate and reads it back. A converter with no such setting is taken to run at the rate given. */
    private double applyRate(String channel, double wanted) throws IOException {
        double slowest = Double.POSITIVE_INFINITY;
        for (SysfsNode source : rateSources()) {
            Optional<String> attribute = source.first(
                    channel + "_sampling_frequency", "in_voltage_sampling_frequency", "sampling_frequency");
            if (attribute.isPresent()) {
                if (source.number(attribute.get()) != wanted) {
                    source.write(attribute.get(), Math.round(wanted));
                }
                slowest = Math.min(slowest, source.number(attribute.get()));
            }
        }
        return Double.isFinite(slowest) ? slowest : wanted;
    }

    /** The device, and its trigger if it needs one. */
    private List<SysfsNode> rateSources() throws IOException {
        if (!device.has("trigger/current_trigger")) {
            return List.of(device);
        }
        SysfsNode trigger = SysfsNode.byName(device.folder().resolveSibling("."), "trigger*")
                .get(device.read("trigger/current_trigger"));
        if (trigger == null) {
            throw new IOException("it has no trigger; load iio-trig-hrtimer, make a folder in "
                    + "/sys/kernel/config/iio/triggers/hrtimer and write its name to " + device.folder()
                    + "/trigger/current_trigger");
        }
        return List.of(device, trigger);
    }

    @Override
    public double rate() {
        return rate;
    }

    @Override
    public double[] read(int count) {
        ByteBuffer scans = ByteBuffer.allocate(count * type.bytes());
        try (FileChannel stream = FileChannel.open(node)) {
            // A full buffer silently drops new scans, so make it large enough for the whole capture.
            device.write("buffer/length", Math.max(2, count));
            device.write(BUFFER_ENABLE, 1);
            try {
                fill(scans, stream, CAPTURE_TIMEOUT_MARGIN.plusMillis(Math.round(2000 * count / rate)));
            } finally {
                device.write(BUFFER_ENABLE, 0);
            }
        } catch (IOException e) {
            throw failure(name, e);
        }
        scans.flip();
        double[] volts = new double[count];
        Arrays.setAll(volts, i -> (type.next(scans) + offset) * millivolts / 1000);
        return volts;
    }

    /** Fills the buffer. A timer closes the channel at the timeout, since nothing else ends a blocked read. */
    private static void fill(ByteBuffer scans, FileChannel stream, Duration timeout) throws IOException {
        CompletableFuture.delayedExecutor(timeout.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
                .execute(() -> closeStream(stream));
        while (scans.hasRemaining()) {
            if (stream.read(scans) < 0) {
                throw new EOFException("its samples ended early");
            }
        }
    }

    private static void closeStream(FileChannel stream) {
        try {
            stream.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static SensorException failure(String name, IOException e) {
        String subject = "IIO device " + name + ": ";
        if (e instanceof AccessDeniedException denied) {
            String advice = "no access to " + denied.getFile() + "; grant it to this user with a udev rule";
            return new SensorException(Reason.NO_PERMISSION, subject + advice, e);
        }
        if (e instanceof NoSuchFileException missing) {
            String advice = missing.getFile() + " does not exist; in a container, pass the device in";
            return new SensorException(Reason.NO_DEVICE_NODE, subject + advice, e);
        }
        if (e instanceof ClosedChannelException) {
            return new SensorException(Reason.TIMEOUT, subject + "no samples came; check its trigger and rate", e);
        }
        if (String.valueOf(e.getMessage()).contains("busy")) {
            return new SensorException(Reason.BUSY, subject + "another program is capturing from it; stop that one", e);
        }
        return new SensorException(Reason.NO_ANSWER, subject + e.getMessage(), e);
    }

    /** Does nothing: the device is open only during a capture. */
    @Override
    public void close() {}
}
