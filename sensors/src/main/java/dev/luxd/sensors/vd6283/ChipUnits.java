package dev.luxd.sensors.vd6283;

import java.time.Duration;

/** The chip's units of time and of counts (DS13735). */
final class ChipUnits {
    /** The datasheet's register text says n + 1 steps; its reset value, its limits and ST's driver say n. */
    static final Duration EXPOSURE_STEP = Duration.ofNanos(1_600_000);

    static final int MAX_EXPOSURE_STEPS = 1023;
    static final int EXPOSURE_STEPS_AT_RESET = 50;
    static final Duration READOUT = Duration.ofMillis(6);
    static final Duration INTER_MEASUREMENT_STEP = Duration.ofNanos(20_500_000);
    static final int MAX_INTER_MEASUREMENT_STEPS = 255;

    /** Data are 16.8 fixed point. */
    static final int ONE_COUNT = 0x100;

    static final int MAX_DATA = 0xFFFFFF;
    static final int MAX_DATA_PER_STEP = 233_045;

    /** The typical read noise, in counts RMS. */
    static final double READ_NOISE = 0.25;

    private ChipUnits() {}

    /** The data value at which a channel clips. Up to 115.2 ms it grows with the exposure. */
    static double ceiling(double exposureSeconds) {
        return Math.min(MAX_DATA, MAX_DATA_PER_STEP * exposureSeconds / seconds(EXPOSURE_STEP));
    }

    /** The most dark signal that the datasheet allows: 1.484 counts at the highest gain and 100 ms. */
    static double maxDarkCounts(Gain gain, double exposureSeconds) {
        return 1.484 * gain.factor() / Gain.X66_67.factor() * exposureSeconds / 0.1;
    }

    /** The nearest number of steps, up to a limit; ties go up. */
    static int steps(Duration time, Duration step, int limit) {
        if (time.isNegative()) {
            throw new IllegalArgumentException("a time cannot be negative: " + time);
        }
        return time.compareTo(step.multipliedBy(limit)) > 0
                ? limit
                : (int) ((time.toNanos() + step.toNanos() / 2) / step.toNanos());
    }

    static double seconds(Duration time) {
        return time.toNanos() / 1e9;
    }
}
