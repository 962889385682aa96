package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.PdmInput;
import java.time.Duration;
import java.util.SplittableRandom;

/**
 * The simulated chip's PDM pin, as an SPI controller reads it: at a slower clock than was asked for, and with time lost
 * around each transfer. ST publishes no transfer function, so the stream carries the light's variation alone, on an
 * arbitrary scale.
 */
final class SimulatedPdm implements PdmInput {
    private static final int CLOCK = 4_194_304;

    /** The clock that a controller derives from that request, with a 250 MHz source and a power-of-two divider. */
    private static final double REAL_CLOCK = 250e6 / 64;

    /** The default buffer of Linux's spidev. */
    private static final int TRANSFER_LIMIT = 4096;

    /** The light is looked up once for this many bytes: 33 microseconds. */
    private static final int BYTES_PER_STEP = 16;

    private static final double STEP = BYTES_PER_STEP * Byte.SIZE / REAL_CLOCK;
    private static final double HIGH_PASS_HZ = 15;
    private static final double SCALE = 0.45;
    private static final double NOISE = 0.002;

    /** After a pause this long, the filter is taken to have settled on the light as it is now. */
    private static final long SETTLED_NANOS = 20_000_000;

    private final SimulatedVd6283 chip;
    private final Timebase time;
    private final SplittableRandom random;
    private long lastRead;
    private double level = Double.NaN;

    SimulatedPdm(SimulatedVd6283 chip, Timebase time, long seed) {
        this.chip = chip;
        this.time = time;
        this.random = new SplittableRandom(seed);
    }

    @Override
    public int clock() {
        return CLOCK;
    }

    @Override
    public int transferLimit() {
        return TRANSFER_LIMIT;
    }

    @Override
    public byte[] read(int length) {
        if (length < 1 || length > TRANSFER_LIMIT) {
            throw new IllegalArgumentException(
                    "an SPI transfer carries 1 to " + TRANSFER_LIMIT + " bytes, not " + length);
        }
        long start = time.nanos() + random.nextLong(10_000, 50_000);
        // Simulates scheduling latency, which is occasionally long.
        long latency = random.nextLong(20_000, random.nextInt(16) == 0 ? 2_000_000 : 150_000);
        long end = start + Math.round(length * Byte.SIZE * 1e9 / REAL_CLOCK) + latency;
        byte[] bytes = new byte[length];
        chip.flicker()
                .filter(state -> state.output() == FlickerOutput.DIGITAL_PDM)
                .ifPresent(state -> modulate(state, start, bytes));
        lastRead = end;
        time.sleep(Duration.ofNanos(end - time.nanos()));
        return bytes;
    }

    private void modulate(SimulatedVd6283.FlickerState state, long start, byte[] bytes) {
        if (Double.isNaN(level) || start - lastRead > SETTLED_NANOS) {
            level = Math.min(1, state.level());
        }
        double quantisationError = 0;
        for (int first = 0; first < bytes.length; first += BYTES_PER_STEP) {
            double from = start / 1e9 + first * STEP / BYTES_PER_STEP;
            double light = Math.min(1, state.level() * state.ripple().mean(from, from + STEP));
            level += (light - level) * 2 * Math.PI * HIGH_PASS_HZ * STEP;
            double density = 0.5 + SCALE * (light - level) + NOISE * random.nextGaussian();
            for (int i = first; i < Math.min(bytes.length, first + BYTES_PER_STEP); i++) {
                quantisationError += density * Byte.SIZE;
                int ones = (int) Math.max(0, Math.min(Byte.SIZE, Math.round(quantisationError)));
                quantisationError -= ones;
                bytes[i] = (byte) ((1 << ones) - 1);
            }
        }
    }

    @Override
    public void close() {}
}
