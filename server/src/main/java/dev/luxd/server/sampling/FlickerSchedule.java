package dev.luxd.server.sampling;

import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.UnknownReason;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/** When a sensor measures flicker, and for how long a result stays valid. */
final class FlickerSchedule {
    /** If the next measurement is this much overdue, because of PUTs for instance, the last result is withdrawn. */
    private static final Duration MAX_OVERDUE = Duration.ofSeconds(20);

    /** Given in place of zero when a frame is late. A sensor takes zero as leave to hold the frames up until it is done. */
    private static final Duration LEAST_IDLE = Duration.ofMillis(1);

    private final Optional<Duration> every;
    private final SamplerEnvironment environment;
    private final SensorStatePublisher publisher;
    private final FlickerRequests requests;
    private final AtomicBoolean restartRequested = new AtomicBoolean();
    private final LightChangeDetector lightChanges;
    private Deadline due;
    private int failuresInARow;

    FlickerSchedule(
            Optional<Duration> every,
            SamplerEnvironment environment,
            SensorStatePublisher publisher,
            FlickerRequests requests) {
        this.every = every;
        this.environment = environment;
        this.publisher = publisher;
        this.requests = requests;
        this.lightChanges = new LightChangeDetector(environment.time());
        this.due = Deadline.now(environment.time());
    }

    /** Withdraws the last result, and asks for a new measurement. For any thread. */
    void requestRestart() {
        restartRequested.set(true);
        withdrawResult();
    }

    boolean isRestartRequested() {
        return restartRequested.get();
    }

    void restartIfRequested(Sensor sensor) {
        if (restartRequested.getAndSet(false)) {
            restart(sensor);
        }
        if (requests.takeQueued()) {
            due = Deadline.now(environment.time());
            sensor.beginUrgentFlicker();
        }
    }

    /** Withdraws the result and measures again, if the frame shows that the light has changed. */
    void noteFrame(Values frame, Sensor sensor) {
        if (every.isPresent() && lightChanges.noteFrame(frame, isDue())) {
            // A result that says that the light is changing is still right.
            boolean outdated = publisher
                    .state()
                    .flicker()
                    .known()
                    .filter(last -> !last.result().reason().equals(Optional.of(UnknownReason.CHANGING)))
                    .isPresent();
            if (outdated) {
                withdrawResult();
            }
            restart(sensor);
        }
    }

    private void restart(Sensor sensor) {
        due = Deadline.now(environment.time());
        sensor.restartFlicker();
    }

    boolean isDue() {
        return every.isPresent() && due.hasPassed();
    }

    /** The time until a measurement becomes due; empty if one is due already, or none ever will be. */
    Optional<Duration> untilDue() {
        return every.isEmpty() || isDue() ? Optional.empty() : Optional.of(due.remaining());
    }

    /** Works on the measurement for at most the idle time, and publishes the result if that completes it. */
    void measure(Sensor sensor, Duration idle, Waiter waiter) {
        if (due.isOverdueBy(MAX_OVERDUE) && publisher.state().flicker().known().isPresent()) {
            withdrawResult();
        }
        try {
            sensor.flicker(idle.isZero() ? LEAST_IDLE : idle, waiter).ifPresent(result -> {
                failuresInARow = 0;
                finish(new Outcome.Ready<>(
                        new SensorState.Measured<>(result, environment.clock().instant(), every.orElseThrow())));
            });
        } catch (RuntimeException e) {
            // With a broken SPI or ADC input the frames stay good, so this failure has to be reported by itself.
            if (++failuresInARow > 1) {
                finish(new Outcome.Failed<>(SensorLog.reasonFor(e)));
            }
            throw e;
        }
    }

    private void finish(Outcome<SensorState.Measured<Flicker>> outcome) {
        lightChanges.noteResult();
        Duration period = every.orElseThrow();
        due = due.plus(period).notBefore(Deadline.in(period.dividedBy(2), environment.time()));
        publisher.update(state -> restartRequested.get() ? state : state.withFlicker(outcome));
        if (outcome instanceof Outcome.Failed<?> failure) {
            requests.refuseAll(failure.reason());
        } else if (!restartRequested.get()) {
            outcome.known().ifPresent(requests::answer);
        }
    }

    private void withdrawResult() {
        publisher.update(state -> state.withFlicker(new Outcome.Pending<>()));
    }
}
