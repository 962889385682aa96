package dev.luxd.server.observe;

import dev.luxd.sensors.chip.Value;
import java.time.Duration;
import java.util.Optional;

/** Decides when one observer is due a notification. A value is absent when it could not be measured. */
public final class NotificationTrigger {
    /** An unchanged value is repeated after this long, which renews its Max-Age and shows whether the observer lives. */
    public static final Duration HEARTBEAT = Duration.ofSeconds(45);

    private final Conditions conditions;
    private final Duration maxSilence;
    private Optional<Value> reported;
    private Optional<Value> evaluated;
    private Optional<Value> latest;
    private long reportedAtNanos;
    private long evaluatedAtNanos;
    private boolean hasNewSample;
    private boolean conditionMet;

    /** An observer whose registration has just been answered with this value. */
    public NotificationTrigger(Conditions conditions, Optional<Value> first, long nowNanos) {
        this.conditions = conditions;
        Duration heartbeat = conditions.pmin().compareTo(HEARTBEAT) > 0 ? conditions.pmin() : HEARTBEAT;
        this.maxSilence = conditions.pmax().compareTo(heartbeat) < 0 ? conditions.pmax() : heartbeat;
        this.reported = first;
        this.evaluated = first;
        this.latest = first;
        this.reportedAtNanos = nowNanos;
        this.evaluatedAtNanos = nowNanos;
    }

    /** The resource has a new state, with this primary value. */
    public void sample(Optional<Value> value) {
        latest = value;
        hasNewSample = true;
    }

    public boolean isDue(long nowNanos) {
        if (nowNanos - evaluatedAtNanos >= evaluationPeriod().toNanos()) {
            conditionMet = evaluate();
            evaluated = latest;
            evaluatedAtNanos = nowNanos;
            hasNewSample = false;
        }
        return nowNanos - reportedAtNanos >= reportPeriod().toNanos();
    }

    /** The latest sample has been sent. */
    public void reported(long nowNanos) {
        reported = latest;
        evaluated = latest;
        reportedAtNanos = nowNanos;
        hasNewSample = false;
        conditionMet = false;
    }

    /** How long until {@link #isDue} may change its answer without a new sample. */
    public Duration timeUntilNextCheck(long nowNanos) {
        return Duration.ofNanos(Math.min(
                reportPeriod().toNanos() - (nowNanos - reportedAtNanos),
                evaluationPeriod().toNanos() - (nowNanos - evaluatedAtNanos)));
    }

    private Duration evaluationPeriod() {
        return hasNewSample ? conditions.epmin() : conditions.epmax();
    }

    private Duration reportPeriod() {
        return conditionMet ? conditions.pmin() : maxSilence;
    }

    private boolean evaluate() {
        if (conditions.edge().isPresent()) {
            Optional<Value> wanted = conditions.edge().map(Value.Flag::new);
            return latest.equals(wanted) && (conditionMet || !evaluated.equals(wanted));
        } else if (!conditions.hasValueCondition()) {
            return conditionMet || hasNewSample;
        } else if (latest.orElse(null) instanceof Value.Quantity current
                && reported.orElse(null) instanceof Value.Quantity previous) {
            return conditions.isMet(current.amount(), previous.amount());
        }
        // A reading that goes missing, as lux does in saturation, or comes back, may have crossed any limit.
        return latest.isPresent() != reported.isPresent();
    }
}
