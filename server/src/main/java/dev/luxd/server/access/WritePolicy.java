package dev.luxd.server.access;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Refusal;
import dev.luxd.server.text.Messages;
import java.time.Duration;

/** Decides who may change settings, and how often. All protocols share one instance, and so one rate limit. */
public final class WritePolicy {
    private final WriteRule anonymousRule;
    private final int writesPerMinute;
    private final RateLimit rate;

    public WritePolicy(WriteRule anonymousRule, int writesPerMinute, Timebase time) {
        this.anonymousRule = anonymousRule;
        this.writesPerMinute = writesPerMinute;
        this.rate = new RateLimit(writesPerMinute, Duration.ofMinutes(1), time);
    }

    /** Throws a {@link Refusal} unless the requester has the right to write. */
    public void authorize(Requester requester) {
        if (!(requester instanceof Requester.Authenticated known)) {
            anonymousRule.check(requester.address());
        } else if (known.role() != Role.WRITE) {
            throw new Refusal(
                    Refusal.Reason.FORBIDDEN,
                    Messages.quote(known.identity()) + " has the role read; this needs the role write");
        }
    }

    /** Counts a valid write, and throws a {@link Refusal} if the requester is over the rate limit. */
    public void charge(Requester requester) {
        rate.require(requester.address(), writesPerMinute + " writes a minute");
    }
}
