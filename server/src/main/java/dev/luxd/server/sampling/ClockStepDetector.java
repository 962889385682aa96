package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Notices that the wall clock has been set, as it is when a board without a real-time clock finds a time server. */
final class ClockStepDetector {
    private static final Duration MIN_STEP = Duration.ofSeconds(1);

    private final Timebase time;
    private final Clock clock;
    private Instant origin;

    ClockStepDetector(Timebase time, Clock clock) {
        this.time = time;
        this.clock = clock;
        this.origin = origin();
    }

    /** How far the clock has jumped since the last call, if it has. */
    Optional<Duration> check() {
        Instant before = origin;
        origin = origin();
        return Optional.of(Duration.between(before, origin))
                .filter(step -> step.abs().compareTo(MIN_STEP) > 0);
    }

    /** The wall-clock time at which monotonic time was zero. It stays the same until the clock is set. */
    private Instant origin() {
        return clock.instant().minusNanos(time.nanos());
    }
}
