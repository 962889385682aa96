package dev.luxd.sensors.catalog;

import static java.util.stream.Collectors.joining;

import dev.luxd.sensors.bus.I2cDevice;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.IntStream;

/** Remembers what a device answered while it was asked for its id, so that an unknown id can be shown. */
final class RecordingI2cDevice implements I2cDevice {
    private final I2cDevice device;
    private final Set<String> answers = new LinkedHashSet<>();

    RecordingI2cDevice(I2cDevice device) {
        this.device = device;
    }

    /** Such as {@code 0x00 at 0x8a, 0x9f at 0x92}: each different answer with its command byte, oldest first. */
    String answers() {
        return String.join(", ", answers);
    }

    @Override
    public void write(int command, int... data) {
        device.write(command, data);
    }

    @Override
    public int[] read(int command, int length) {
        int[] bytes = device.read(command, length);
        answers.add(
                IntStream.of(bytes).mapToObj(RecordingI2cDevice::hex).collect(joining(" ")) + " at " + hex(command));
        return bytes;
    }

    @Override
    public int[] receive(int length) {
        return device.receive(length);
    }

    @Override
    public String location() {
        return device.location();
    }

    @Override
    public void close() {
        device.close();
    }

    private static String hex(int value) {
        return "0x%02x".formatted(value);
    }
}
