package dev.luxd.server.sampling;

import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Flicker;
import java.time.Duration;
import java.time.Instant;

/**
 * All that is known of a sensor at one moment.
 *
 * @param health what the chip says of itself, once it has given a frame; or why it has failed
 * @param settings those in force, with the gains and the exposure that ranging chose
 */
public record SensorState(
        Outcome<Values> health,
        Values settings,
        Outcome<Measured<Values>> frame,
        Outcome<Measured<Flicker>> flicker,
        FaultCounts faults) {

    /** A result, when it was taken, and how long until the next. */
    public record Measured<T>(T result, Instant time, Duration period) {}

    static SensorState starting(Values settings) {
        return new SensorState(
                new Outcome.Pending<>(), settings, new Outcome.Pending<>(), new Outcome.Pending<>(), FaultCounts.NONE);
    }

    public boolean failed() {
        return health instanceof Outcome.Failed<Values>;
    }

    SensorState withFailure(String reason) {
        FaultCounts counts = failed() ? faults : faults.plus(FaultCounts.FAILURE);
        return new SensorState(
                new Outcome.Failed<>(reason),
                settings,
                new Outcome.Failed<>(reason),
                new Outcome.Failed<>(reason),
                counts);
    }

    /** Adds faults to the counts, unless the sensor had failed when they happened. */
    SensorState withFaults(FaultCounts more) {
        return failed() ? this : new SensorState(health, settings, frame, flicker, faults.plus(more));
    }

    /** The last frame is withdrawn, since it was taken under the old settings. */
    SensorState withSettings(Values changed) {
        return new SensorState(health, changed, frame, flicker, faults).withoutFrame();
    }

    SensorState withoutFrame() {
        return failed() ? this : new SensorState(health, settings, new Outcome.Pending<>(), flicker, faults);
    }

    SensorState withFrame(Values identity, Measured<Values> taken, Values next) {
        return new SensorState(
                new Outcome.Ready<>(identity),
                next,
                new Outcome.Ready<>(taken),
                failed() ? new Outcome.Pending<>() : flicker,
                faults);
    }

    SensorState withFlicker(Outcome<Measured<Flicker>> outcome) {
        return failed() ? this : new SensorState(health, settings, frame, outcome, faults);
    }
}
