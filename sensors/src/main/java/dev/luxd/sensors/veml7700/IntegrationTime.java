package dev.luxd.sensors.veml7700;

import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;

/** How long a conversion takes, give or take 30 %. The shortest does not cancel a lamp's 100 Hz ripple. */
public enum IntegrationTime {
    MS_25(25, 0x0300),
    MS_50(50, 0x0200),
    MS_100(100, 0x0000),
    MS_200(200, 0x0040),
    MS_400(400, 0x0080),
    MS_800(800, 0x00C0);

    private final int millis;
    private final int bits;

    IntegrationTime(int millis, int bits) {
        this.millis = millis;
        this.bits = bits;
    }

    public Duration duration() {
        return Duration.ofMillis(millis);
    }

    double seconds() {
        return millis / 1e3;
    }

    int bits() {
        return bits;
    }

    /** Empty for a code that the datasheet does not define. */
    static Optional<IntegrationTime> inConfig(int config) {
        return Stream.of(values())
                .filter(time -> time.bits == (config & Registers.TIME))
                .findAny();
    }
}
