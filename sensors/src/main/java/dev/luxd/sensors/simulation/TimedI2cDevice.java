package dev.luxd.sensors.simulation;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import java.time.Duration;
import java.util.SplittableRandom;

/** Makes a simulated chip's transfers take their time on the wire, and now and then return late. */
final class TimedI2cDevice implements I2cDevice {
    /** Eight bits and the acknowledge. */
    private static final int BITS_PER_BYTE = 9;

    private static final long MIN_LATE_NANOS = 100_000;
    private static final long MAX_LATE_NANOS = 4_000_000;

    private final I2cDevice chip;
    private final Imperfections imperfections;
    private final Timebase time;
    private final SplittableRandom random;

    TimedI2cDevice(I2cDevice chip, Imperfections imperfections, Timebase time, long seed) {
        this.chip = chip;
        this.imperfections = imperfections;
        this.time = time;
        this.random = new SplittableRandom(~seed);
    }

    @Override
    public void write(int command, int... data) {
        crossWire(2 + data.length);
        chip.write(command, data);
        wakeUp();
    }

    @Override
    public int[] read(int command, int length) {
        crossWire(3 + length);
        int[] data = chip.read(command, length);
        wakeUp();
        return data;
    }

    @Override
    public int[] receive(int length) {
        crossWire(1 + length);
        int[] data = chip.receive(length);
        wakeUp();
        return data;
    }

    /** The bytes include the address; the start and stop conditions take about two bits. */
    private void crossWire(int bytes) {
        time.sleep(Duration.ofNanos(Math.round((2 + BITS_PER_BYTE * bytes) * 1e9 / imperfections.busHertz())));
    }

    private void wakeUp() {
        if (random.nextDouble() < imperfections.lateShare()) {
            time.sleep(Duration.ofNanos(random.nextLong(MIN_LATE_NANOS, MAX_LATE_NANOS)));
        }
    }

    @Override
    public String location() {
        return chip.location();
    }

    @Override
    public void close() {
        chip.close();
    }
}
