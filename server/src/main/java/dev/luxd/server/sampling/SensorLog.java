package dev.luxd.server.sampling;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.text.Messages;
import dev.luxd.server.text.ThrottledLog;
import java.time.Duration;
import org.slf4j.Logger;

/** Logs one sensor's failures and recoveries, and the bugs that its thread runs into. */
final class SensorLog {
    private final String id;
    private final Logger log;
    private final ThrottledLog bugs;

    SensorLog(String id, SamplerEnvironment environment) {
        this.id = id;
        this.log = environment.log();
        this.bugs = new ThrottledLog(log, environment.time(), 3, Duration.ofHours(1));
    }

    /** What clients are told of an exception. Only a {@link SensorException} is a fault of the sensor or its bus. */
    static String reasonFor(RuntimeException e) {
        return e instanceof SensorException ? Messages.why(e) : "internal error; see the server's log";
    }

    void bug(RuntimeException e) {
        bugs.warn("internal error in the sensor " + id + "; please report it", e);
    }

    void stateChanged(SensorState before, SensorState now) {
        if (now.health() instanceof Outcome.Failed<Values> failure) {
            if (!before.failed()) {
                log.error("{} has failed: {}", id, failure.reason());
            }
        } else if (before.failed()) {
            log.info("{} is back", id);
        } else if (now.flicker() instanceof Outcome.Failed<?> failure && !failure.equals(before.flicker())) {
            log.error("{} cannot measure flicker: {}", id, failure.reason());
        }
    }
}
