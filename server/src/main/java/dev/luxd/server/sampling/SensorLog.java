package dev.luxd.server.sampling;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.IdCheck;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.text.Messages;
import dev.luxd.server.text.ThrottledLog;
import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Logs one sensor's trouble. The first few failures and recoveries get a line each, and so does each new reason. The rest,
 * and faults that a retry has hidden, are summed up now and then.
 */
final class SensorLog {
    private static final int MAX_LINES = 4;
    private static final int MAX_REASONS = 10;
    private static final Duration FIRST_SUMMARY_DELAY = Duration.ofMinutes(1);

    /** The least time between summaries. After this long without trouble, failures are logged one by one again. */
    private static final Duration SUMMARY_PERIOD = Duration.ofHours(1);

    private final String id;
    private final Logger log;
    private final Timebase time;
    private final ThrottledLog bugs;
    private final Set<String> loggedReasons = new HashSet<>();
    private int lines;
    private boolean idLogged;
    private Deadline quietFrom;
    private Deadline earliestSummary;
    private @Nullable Deadline summaryDue;
    private FaultCounts summarised = FaultCounts.NONE;

    SensorLog(String id, SamplerEnvironment environment) {
        this.id = id;
        this.log = environment.log();
        this.time = environment.time();
        this.bugs = ThrottledLog.hourly(log, time);
        this.quietFrom = Deadline.now(time);
        this.earliestSummary = Deadline.now(time);
    }

    /** What clients are told of an exception. Only a {@link SensorException} is a fault of the sensor or its bus. */
    static String reasonFor(RuntimeException e) {
        return e instanceof SensorException ? Messages.why(e) : "internal error; see the server's log";
    }

    void bug(RuntimeException e) {
        bugs.warn("internal error in the sensor " + id + "; please report it", e);
    }

    /** Warns of an id that the datasheet does not give, once. */
    void opened(Sensor sensor) {
        if (sensor.idCheck() == IdCheck.TOLERATED && !idLogged) {
            idLogged = true;
            log.warn(
                    "{} does not have its datasheet's id ({}); if its readings look wrong, check the chip and the address",
                    id,
                    sensor.identity().get(Sensor.REVISION).map(String::valueOf).orElse("not shown"));
        }
    }

    /** Ranging that is off lets the sensor saturate much later, when nobody remembers why. */
    void noteIfRangingIsOff(Values settings) {
        if (settings.get(SensorSettings.AUTO).isPresent() && !settings.isOn(SensorSettings.AUTO)) {
            log.info(
                    "{} has automatic ranging off, and may saturate; to turn it on: luxd set /sensors/{}/auto on",
                    id,
                    id);
        }
    }

    synchronized void stateChanged(SensorState before, SensorState now) {
        if (before.settings().isOn(SensorSettings.AUTO)) {
            noteIfRangingIsOff(now.settings());
        }
        if (now.health() instanceof Outcome.Failed<Values> failure) {
            if (!failure.equals(before.health()) && admits(Optional.of(failure.reason()))) {
                log.error("{} has failed: {}", id, failure.reason());
            }
        } else if (before.failed()) {
            if (admits(Optional.empty())) {
                log.info("{} is back", id);
            }
        } else if (now.flicker() instanceof Outcome.Failed<?> failure && !failure.equals(before.flicker())) {
            if (admits(Optional.of(failure.reason()))) {
                log.error("{} cannot measure flicker: {}", id, failure.reason());
            }
        } else if (!now.faults().equals(before.faults())) {
            scheduleSummary();
        }
    }

    /** Call this regularly. */
    synchronized void summariseIfDue(SensorState state) {
        if (summaryDue == null || !summaryDue.hasPassed()) {
            return;
        }
        FaultCounts recent = state.faults().minus(summarised);
        log.warn(
                "{} is unreliable: {} retries, {} reopenings and {} failures since {}, and it {} now; check its wires and supply",
                id,
                recent.retries(),
                recent.reopenings(),
                recent.failures(),
                summarised.equals(FaultCounts.NONE) ? "the start" : "the last such line",
                state.failed() ? "has failed" : "works");
        summarised = state.faults();
        summaryDue = null;
        earliestSummary = Deadline.in(SUMMARY_PERIOD, time);
    }

    /** Whether an event gets a line of its own. If not, it goes into the next summary. */
    private boolean admits(Optional<String> reason) {
        if (quietFrom.hasPassed()) {
            lines = 0;
            loggedReasons.clear();
        }
        quietFrom = Deadline.in(SUMMARY_PERIOD, time);
        boolean newReason = loggedReasons.size() < MAX_REASONS
                && reason.map(loggedReasons::add).orElse(false);
        if (lines < MAX_LINES || newReason) {
            lines++;
            return true;
        }
        scheduleSummary();
        return false;
    }

    private void scheduleSummary() {
        if (summaryDue == null) {
            summaryDue = Deadline.in(FIRST_SUMMARY_DELAY, time).notBefore(earliestSummary);
        }
    }
}
