package dev.luxd.server.coap.exchange;

import dev.luxd.server.observe.Conditions;
import dev.luxd.server.observe.NotificationTrigger;
import dev.luxd.server.resource.Snapshot;
import java.time.Duration;
import java.util.Optional;

/** Chooses the Max-Age option, in whole seconds. Observers register again when it runs out, as after a restart. */
public final class MaxAge {

    /** For content that has no period, such as settings. */
    private static final Duration WITHOUT_PERIOD = Duration.ofSeconds(10);
    /** How late the next notification may be: one retransmission. */
    private static final Duration RETRANSMISSION_MARGIN = Duration.ofSeconds(3);

    private MaxAge() {}

    public static Duration ofAnswer(Snapshot snapshot) {
        Optional<Duration> remaining = snapshot.remaining();
        return remaining.isPresent() ? Duration.ofSeconds(cappedSeconds(remaining.get())) : WITHOUT_PERIOD;
    }

    /** Until the next notification is sure to have come, and never beyond {@code c.pmax}. */
    public static Duration ofNotification(Snapshot snapshot, Conditions conditions) {
        Duration next =
                conditions.filters() ? Conditions.NEVER : snapshot.period().orElse(NotificationTrigger.HEARTBEAT);
        long seconds =
                Math.max(cappedSeconds(next), secondsRoundedUp(conditions.pmin())) + RETRANSMISSION_MARGIN.toSeconds();
        return Duration.ofSeconds(Math.min(seconds, conditions.pmax().toSeconds()));
    }

    /** At least 0, and at most the heartbeat's period. */
    private static long cappedSeconds(Duration time) {
        return Math.max(0, Math.min(secondsRoundedUp(time), NotificationTrigger.HEARTBEAT.toSeconds()));
    }

    private static long secondsRoundedUp(Duration time) {
        return time.toSeconds() + (time.toNanosPart() > 0 ? 1 : 0);
    }
}
