package dev.luxd.server.coap.exchange;

import dev.luxd.server.observe.Conditions;
import dev.luxd.server.observe.NotificationTrigger;
import dev.luxd.server.resource.Snapshot;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Chooses the Max-Age option, in whole seconds. Observers register again when it runs out, as after a restart. */
public final class MaxAge {

    /** For content that has no period, such as settings. */
    private static final long WITHOUT_PERIOD = 10;
    /** How late the next notification may be: one retransmission. */
    private static final long RETRANSMISSION_MARGIN = 3;

    private MaxAge() {}

    public static long ofAnswer(Snapshot snapshot) {
        Optional<Duration> remaining = snapshot.remaining();
        return remaining.isPresent() ? seconds(Math.max(0, remaining.get().toNanos())) : WITHOUT_PERIOD;
    }

    /** Until the next notification is sure to have come, and never beyond {@code c.pmax}. */
    public static long ofNotification(Snapshot snapshot, Conditions conditions) {
        long next = conditions.filters()
                ? Conditions.NEVER
                : snapshot.period().orElse(NotificationTrigger.HEARTBEAT).toNanos();
        long wait = Math.max(seconds(next), (conditions.pmin() + 999_999_999) / 1_000_000_000);
        return Math.min(wait + RETRANSMISSION_MARGIN, TimeUnit.NANOSECONDS.toSeconds(conditions.pmax()));
    }

    private static long seconds(long nanos) {
        return (Math.min(nanos, NotificationTrigger.HEARTBEAT.toNanos()) + 999_999_999) / 1_000_000_000;
    }
}
