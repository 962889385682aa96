package dev.luxd.sensors;

import java.time.Duration;

/** A clock that moves only when something sleeps on it. */
public final class FakeTime implements Timebase {
    private long nanos = 1_000_000_000L;

    @Override
    public long nanos() {
        return nanos;
    }

    @Override
    public void sleep(Duration time) {
        nanos += Math.max(0, time.toNanos());
    }
}
