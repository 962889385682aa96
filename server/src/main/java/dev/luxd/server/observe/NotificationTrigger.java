package dev.luxd.server.observe;

import dev.luxd.sensors.chip.Value;
import java.time.Duration;
import java.util.Optional;

/** Decides when one observer is due a notification. A value is absent when it could not be measured. */
public final class NotificationTrigger {
    /** An unchanged value is repeated after this long, which renews its Max-Age and shows whether the observer lives. */
    public static final Duration HEARTBEAT = Duration.ofSeconds(45);

    private final Conditions conditions;
    private final long maxSilence;
    private Optional<Value> reported;
    private Optional<Value> evaluated;
    private Optional<Value> latest;
    private long reportedAtNanos;
    private long evaluatedAtNanos;
    private boolean hasNewSample;
    private boolean conditionMet;

    /** An observer whose registration has just been answered with this value. */
    public NotificationTrigger(Conditions conditions, Optional<Value> first, long now) {
        this.conditions = conditions;
        this.maxSilence = Math.min(conditions.pmax(), Math.max(conditions.pmin(), HEARTBEAT.toNanos()));
        this.reported = first;
        this.evaluated = first;
        this.latest = first;
        this.reportedAtNanos = now;
        this.evaluatedAtNanos = now;
    }

    /** The resource has a new state, with this primary value. */
    public void sample(Optional<Value> value) {
        latest = value;
        hasNewSample = true;
    }

    public boolean isDue(long now) {
        if (now - evaluatedAtNanos >= evaluationPeriod()) {
            conditionMet = evaluate();
            evaluated = latest;
            evaluatedAtNanos = now;
            hasNewSample = false;
        }
        return now - reportedAtNanos >= reportPeriod();
    }

    /** The latest sample has been sent. */
    public void reported(long now) {
        reported = latest;
        evaluated = latest;
        reportedAtNanos = now;
        hasNewSample = false;
        conditionMet = false;
    }

    /** How long until {@link #isDue} may change its answer without a new sample. */
    public long timeUntilNextCheck(long now) {
        return Math.min(reportPeriod() - (now - reportedAtNanos), evaluationPeriod() - (now - evaluatedAtNanos));
    }

    private long evaluationPeriod() {
        return hasNewSample ? conditions.epmin() : conditions.epmax();
    }

    private long reportPeriod() {
        return conditionMet ? conditions.pmin() : maxSilence;
    }

    private boolean evaluate() {
        if (conditions.edge().isPresent()) {
            Optional<Value> wanted = conditions.edge().map(Value.Flag::new);
            return latest.equals(wanted) && (conditionMet || !evaluated.equals(wanted));
        } else if (!conditions.hasValueCondition()) {
            return conditionMet || hasNewSample;
        } else if (latest.orElse(null) instanceof Value.Quantity now
                && reported.orElse(null) instanceof Value.Quantity then) {
            return conditions.isMet(now.amount(), then.amount());
        }
        // A reading that goes missing, as lux does in saturation, or comes back, may have crossed any limit.
        return latest.isPresent() != reported.isPresent();
    }
}
