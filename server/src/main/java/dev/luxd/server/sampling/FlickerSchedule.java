package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.server.text.Messages;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/** When a sensor measures flicker, and for how long a result counts. */
final class FlickerSchedule {
    /** A measurement that keeps being put off, by PUTs for instance, must not leave its forerunner on show. */
    private static final Duration GRACE = Duration.ofSeconds(20);

    private final Optional<Duration> every;
    private final Timebase time;
    private final Clock clock;
    private final SensorStatePublisher board;
    private final AtomicBoolean outdated = new AtomicBoolean();
    private long due;
    private int failures;

    FlickerSchedule(Optional<Duration> every, Timebase time, Clock clock, SensorStatePublisher board) {
        this.every = every;
        this.time = time;
        this.clock = clock;
        this.board = board;
        this.due = time.nanos();
    }

    /** From any thread: the last result no longer counts. */
    void outdate() {
        outdated.set(true);
        board.update(state -> state.withFlicker(new Outcome.Pending<>()));
    }

    boolean isOutdated() {
        return outdated.get();
    }

    /** Whether to begin afresh, dropping any measurement that is under way. */
    boolean takeOutdated() {
        boolean taken = outdated.getAndSet(false);
        if (taken) {
            due = time.nanos();
        }
        return taken;
    }

    /** Nanoseconds until a measurement is due. */
    long untilDue() {
        return every.isPresent() ? due - time.nanos() : Long.MAX_VALUE;
    }

    void work(Sensor sensor, Duration idle, Waiter waiter) {
        if (untilDue() < -GRACE.toNanos() && board.state().flicker().known().isPresent()) {
            board.update(state -> state.withFlicker(new Outcome.Pending<>()));
        }
        try {
            sensor.flicker(idle, waiter).ifPresent(result -> {
                failures = 0;
                finish(new Outcome.Ready<>(new SensorState.Measured<>(result, clock.instant(), every.orElseThrow())));
            });
        } catch (RuntimeException e) {
            // A broken SPI or ADC leaves the frames good, so the sensor as a whole would never be called failed.
            if (++failures > 1) {
                finish(new Outcome.Failed<>(Messages.why(e)));
            }
            throw e;
        }
    }

    private void finish(Outcome<SensorState.Measured<Flicker>> outcome) {
        long period = every.orElseThrow().toNanos();
        due = Math.max(due + period, time.nanos() + period / 2);
        board.update(state -> outdated.get() ? state : state.withFlicker(outcome));
    }
}
