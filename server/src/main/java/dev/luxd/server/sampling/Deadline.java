package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import java.time.Duration;

/** A point in monotonic time. */
record Deadline(Timebase time, long nanos) {
    static Deadline now(Timebase time) {
        return new Deadline(time, time.nanos());
    }

    static Deadline in(Duration delay, Timebase time) {
        return now(time).plus(delay);
    }

    Deadline plus(Duration delay) {
        return new Deadline(time, nanos + delay.toNanos());
    }

    /** This deadline or the other, whichever is later. */
    Deadline notBefore(Deadline other) {
        return nanos - other.nanos >= 0 ? this : other;
    }

    boolean hasPassed() {
        return time.nanos() - nanos >= 0;
    }

    boolean isOverdueBy(Duration margin) {
        return time.nanos() - nanos > margin.toNanos();
    }

    /** Zero once it has passed. */
    Duration remaining() {
        return Duration.ofNanos(Math.max(0, nanos - time.nanos()));
    }
}
