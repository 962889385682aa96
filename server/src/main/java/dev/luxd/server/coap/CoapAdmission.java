package dev.luxd.server.coap;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Refusal;
import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.RateLimit;
import dev.luxd.server.coap.exchange.CoapCall;
import dev.luxd.server.net.Subnet;
import java.net.InetAddress;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Applies the rate and size limits to each CoAP request, and refuses DTLS clients that have been removed. */
final class CoapAdmission {
    private static final int MAX_REFUSALS_PER_SECOND = 10;
    private static final int MAX_MULTICASTS_PER_SECOND = 20;

    private final Limits limits;
    private final Predicate<DtlsClient> isListed;
    private final RateLimit requests;

    private final RateLimit refusals;
    private final RateLimit multicasts;

    private final @Nullable EchoVerifier echo;

    CoapAdmission(Limits limits, Predicate<DtlsClient> isListed, boolean echo, Timebase clock) {
        this.echo = echo ? new EchoVerifier(clock) : null;
        this.limits = limits;
        this.isListed = isListed;
        this.requests = limits.requestRate(clock);
        this.refusals = new RateLimit(MAX_REFUSALS_PER_SECOND, Duration.ofSeconds(1), clock);
        this.multicasts = new RateLimit(MAX_MULTICASTS_PER_SECOND, Duration.ofSeconds(1), clock);
    }

    /**
     * Counts the request against the limits.
     *
     * @return false if the request must be dropped without an answer
     * @throws Refusal if it must be answered with an error
     */
    boolean admit(CoapCall call) {
        InetAddress source = call.source().getAddress();
        Duration wait = requests.take(source);
        if (!wait.isZero()) {
            // The 4.29 answers have a rate limit of their own (RFC 8516, section 4). Over TCP nothing is dropped,
            // since the client would not ask again.
            if (call.transport().isReliable() || refusals.take(source).isZero()) {
                throw Refusal.tooOften("over " + limits.requestsPerSecond() + " requests a second", wait);
            }
            return false;
        }
        if (call.request().getSourceContext().getPeerIdentity() != null
                && call.client().filter(isListed).isEmpty()) {
            throw new Refusal(Refusal.Reason.UNAUTHORIZED, "this key has been removed");
        }
        if (call.request().getPayloadSize() > limits.bodySize()) {
            throw new Refusal(Refusal.Reason.TOO_LARGE, "a body has at most " + limits.bodySize() + " bytes");
        }
        // An answer to a multicast request is held for a random time (RFC 7252, section 8.2). To bound the memory for
        // that, all senders share one bucket.
        return !call.request().isMulticast()
                || multicasts.take(Subnet.EVERYTHING.get(0).base()).isZero();
    }

    /** Null if sources need not be verified. */
    @Nullable
    EchoVerifier echo() {
        return echo;
    }

    RateLimit requestRate() {
        return requests;
    }

    int bodySize() {
        return limits.bodySize();
    }
}
