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

/** Who may ask, how much, and how often. */
final class CoapAdmission {
    private static final int MAX_REFUSALS_PER_SECOND = 10;
    private static final int MAX_MULTICASTS_PER_SECOND = 20;

    private final Limits limits;
    private final Predicate<DtlsClient> isListed;
    private final RateLimit requests;

    private final RateLimit refusals = new RateLimit(MAX_REFUSALS_PER_SECOND, Duration.ofSeconds(1), Timebase.SYSTEM);
    private final RateLimit multicasts = new RateLimit(MAX_MULTICASTS_PER_SECOND, Duration.ofSeconds(1), Timebase.SYSTEM);

    CoapAdmission(Limits limits, Predicate<DtlsClient> isListed) {

        this.limits = limits;
        this.isListed = isListed;
        this.requests = limits.requestRate(Timebase.SYSTEM);
    }

    /** False if the request is to be dropped; a {@link Refusal} if it is to be told so. */
    boolean admit(CoapCall call) {
        InetAddress source = call.source().getAddress();
        Duration wait = requests.take(source);
        if (!wait.isZero()) {
            // The 4.29s are limited too (RFC 8516, section 4).
            if (refusals.take(source).isZero()) {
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
        // Answers to multicast wait out a random leisure, so their number is bounded for all senders together.
        return !call.request().isMulticast()
                || multicasts.take(Subnet.EVERYTHING.get(0).base()).isZero();
    }

    int bodySize() {
        return limits.bodySize();
    }
}
