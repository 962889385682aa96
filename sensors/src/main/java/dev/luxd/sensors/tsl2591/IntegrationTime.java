package dev.luxd.sensors.tsl2591;

import java.time.Duration;

/** How long a conversion takes. Each cancels 50 and 60 Hz ripple. */
public enum IntegrationTime {
    MS_100(1),
    MS_200(2),
    MS_300(3),
    MS_400(4),
    MS_500(5),
    MS_600(6);

    /** The datasheets' longest conversion time over the nominal one. */
    static final double SLOWEST = 1.08;

    private final int steps;

    IntegrationTime(int steps) {
        this.steps = steps;
    }

    public Duration duration() {
        return Duration.ofMillis(100L * steps);
    }

    double seconds() {
        return steps / 10.0;
    }

    int bits() {
        return steps - 1;
    }

    /** At 100 ms the converter stops short of 16 bits: at 36,863 by one datasheet, and at 37,888 by the other. */
    int fullScale() {
        return steps == 1 ? 36_863 : 0xFFFF;
    }
}
