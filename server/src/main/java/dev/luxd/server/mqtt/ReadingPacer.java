package dev.luxd.server.mqtt;

import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.sampling.Outcome;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides when the content of one resource is published next. Any thread may ask. */
final class ReadingPacer {
    private record Sent(Outcome<Snapshot> content, long atNanos) {}

    private final Duration every;
    private volatile @Nullable Sent last;

    ReadingPacer(Duration every) {
        this.every = every;
    }

    /**
     * How long this content must wait; empty if it is not to be sent. A failure and the first reading after one go at
     * once. Pending content is sent only as the first message, which makes subscribers drop an earlier run's value.
     */
    Optional<Duration> delay(Outcome<Snapshot> content, long nowNanos) {
        Sent sent = last;
        if (sent == null) {
            return Optional.of(Duration.ZERO);
        } else if (content.equals(sent.content()) || content instanceof Outcome.Pending<Snapshot>) {
            return Optional.empty();
        } else if (content.getClass() != sent.content().getClass()) {
            return Optional.of(Duration.ZERO);
        }
        return Optional.of(Duration.ofNanos(Math.max(0, every.toNanos() - (nowNanos - sent.atNanos()))));
    }

    void sent(Outcome<Snapshot> content, long nowNanos) {
        last = new Sent(content, nowNanos);
    }

    Optional<Outcome<Snapshot>> lastSent() {
        return Optional.ofNullable(last).map(Sent::content);
    }

    /** Makes the content due again, unless it was sent at or after this time. */
    void forgetIfBefore(long nanos) {
        Sent sent = last;
        if (sent != null && sent.atNanos() - nanos < 0) {
            last = null;
        }
    }
}
