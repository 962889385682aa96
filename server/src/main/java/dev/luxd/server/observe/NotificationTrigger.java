package dev.luxd.server.observe;

import dev.luxd.sensors.chip.Value;
import java.time.Duration;
import java.util.Optional;

/** Decides when one observer is due a notification. A value is absent when it could not be measured. */
public final class NotificationTrigger {
    /** An unchanged value is repeated after this long, which renews its Max-Age and shows whether the observer lives. */
    public static final Duration HEARTBEAT = Duration.ofSeconds(45);

    private final Conditions conditions;
    private final long longestSilence;
    private Optional<Value> reported;
    private Optional<Value> evaluated;
    private Optional<Value> latest;
    private long reportedAt;
    private long evaluatedAt;
    private boolean fresh;
    private boolean met;

    /** An observer whose registration has just been answered with this value. */
    public NotificationTrigger(Conditions conditions, Optional<Value> first, long now) {
        this.conditions = conditions;
        this.longestSilence = Math.min(conditions.pmax(), Math.max(conditions.pmin(), HEARTBEAT.toNanos()));
        this.reported = first;
        this.evaluated = first;
        this.latest = first;
        this.reportedAt = now;
        this.evaluatedAt = now;
    }

    /** The resource has a new state, with this primary value. */
    public void sample(Optional<Value> value) {
        latest = value;
        fresh = true;
    }

    public boolean isDue(long now) {
        if (now - evaluatedAt >= untilEvaluation()) {
            met = evaluate();
            evaluated = latest;
            evaluatedAt = now;
            fresh = false;
        }
        return now - reportedAt >= untilReport();
    }

    /** The latest sample has been sent. */
    public void reported(long now) {
        reported = latest;
        evaluated = latest;
        reportedAt = now;
        fresh = false;
        met = false;
    }

    /** How long until {@link #isDue} may change its answer without a new sample. */
    public long quietFor(long now) {
        return Math.min(untilReport() - (now - reportedAt), untilEvaluation() - (now - evaluatedAt));
    }

    private long untilEvaluation() {
        return fresh ? conditions.epmin() : conditions.epmax();
    }

    private long untilReport() {
        return met ? conditions.pmin() : longestSilence;
    }

    private boolean evaluate() {
        if (conditions.edge().isPresent()) {
            Optional<Value> wanted = conditions.edge().map(Value.Flag::new);
            return latest.equals(wanted) && (met || !evaluated.equals(wanted));
        } else if (!conditions.onValue()) {
            return met || fresh;
        } else if (latest.orElse(null) instanceof Value.Quantity now
                && reported.orElse(null) instanceof Value.Quantity then) {
            return conditions.met(now.amount(), then.amount());
        }
        // A reading that goes missing, as lux does in saturation, or comes back, may have crossed any limit.
        return latest.isPresent() != reported.isPresent();
    }
}
