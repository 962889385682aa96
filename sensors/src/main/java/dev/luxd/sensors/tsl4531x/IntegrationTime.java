package dev.luxd.sensors.tsl4531x;

import java.time.Duration;

/** How long a conversion takes. Each cancels 50 and 60 Hz ripple. */
public enum IntegrationTime {
    MS_400(0),
    MS_200(1),
    MS_100(2);

    private final int code;

    IntegrationTime(int code) {
        this.code = code;
    }

    public Duration duration() {
        return Duration.ofMillis(400 / luxPerCount());
    }

    public int luxPerCount() {
        return 1 << code;
    }

    int code() {
        return code;
    }

    /** The datasheet allows 4 % more than the nominal time; this is 5 % more. */
    Duration maxDuration() {
        return duration().plus(duration().dividedBy(20));
    }
}
