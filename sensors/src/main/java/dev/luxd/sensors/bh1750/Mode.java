package dev.luxd.sensors.bh1750;

import java.time.Duration;

/** A resolution mode. Its figures hold at the default MTreg of 69. */
public enum Mode {
    /** 0.83 lx a count, in 120 ms. */
    H(0, 1, 120),
    /** 0.42 lx a count, in 120 ms. */
    H2(1, 2, 120),
    /** The scale of {@link #H} in steps of about 4 lx, in 16 ms. That is too short to cancel a lamp's ripple. */
    L(3, 1, 16);

    /** The datasheet's longest measurement time over its typical one. */
    static final double SLOWEST = 1.5;

    /** Typical; parts lie between 0.96 and 1.44. */
    private static final double COUNTS_PER_LUX = 1.2;

    private final int code;
    private final int gain;
    private final int typicalMillis;

    Mode(int code, int gain, int typicalMillis) {
        this.code = code;
        this.gain = gain;
        this.typicalMillis = typicalMillis;
    }

    int code() {
        return code;
    }

    /** The counts in this mode over those in {@link #H}. */
    int gain() {
        return gain;
    }

    double countsPerLux(int mtreg) {
        return COUNTS_PER_LUX * gain * mtreg / Bh1750.DEFAULT_MTREG;
    }

    Duration maxDuration(int mtreg) {
        return Duration.ofNanos((long) Math.ceil(SLOWEST * typicalMillis * 1e6 * mtreg / Bh1750.DEFAULT_MTREG));
    }
}
