package dev.luxd.server.coap;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.LruMap;
import dev.luxd.server.coap.exchange.CoapCall;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Arrays;
import javax.crypto.KeyGenerator;
import javax.crypto.Mac;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Option;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.coap.option.StandardOptionRegistry;

/**
 * Has a client of plain UDP show that it receives at its address and port (RFC 9175, section 2.4). A challenge is a
 * keyed hash of those and the time, so nothing is stored until it has been answered.
 */
final class EchoVerifier {
    private static final int MAX_AMPLIFICATION = 3;
    /** The longest with which a challenge is at most three times the smallest request, of four bytes. */
    private static final int VALUE_LENGTH = 6;
    /** The message's header, and the option with its own. */
    private static final int CHALLENGE_SIZE = 4 + 2 + VALUE_LENGTH;

    private static final String ADVICE = "repeat with this Echo option";
    private static final String ALGORITHM = "HmacSHA256";
    /** A value is valid in its own period and the next, which outlasts a request's 45 s of retransmissions. */
    private static final Duration PERIOD = Duration.ofMinutes(1);

    private static final Duration VERIFIED_LIFETIME = Duration.ofMinutes(5);
    private static final int MAX_VERIFIED = 4096;

    private final LruMap<InetSocketAddress, Long> verifiedAtNanos = new LruMap<>(MAX_VERIFIED);
    private final Timebase clock;
    private final Mac mac;

    EchoVerifier(Timebase clock) {
        this.clock = clock;
        try {
            mac = Mac.getInstance(ALGORITHM);
            mac.init(KeyGenerator.getInstance(ALGORITHM).generateKey());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java has " + ALGORITHM, e);
        }
    }

    /** Whether the source has answered a challenge, now or lately, or has shown itself in a TCP or DTLS handshake. */
    boolean isVerified(CoapCall call) {
        if (call.transport().isReliable() || call.request().getSourceContext().getPeerIdentity() != null) {
            return true;
        }
        Long verifiedAt = verifiedAtNanos.get(call.source());
        if (verifiedAt != null && clock.nanos() - verifiedAt < VERIFIED_LIFETIME.toNanos()) {
            return true;
        }
        Option echo = call.options().getOtherOption(StandardOptionRegistry.ECHO);
        long period = currentPeriod();
        boolean answered = echo != null
                && (MessageDigest.isEqual(echo.getValue(), value(call.source(), period))
                        || MessageDigest.isEqual(echo.getValue(), value(call.source(), period - 1)));
        if (answered) {
            verifiedAtNanos.put(call.source(), clock.nanos());
        }
        return answered;
    }

    /** The 4.01 that asks the client to repeat its request. It has a diagnostic if the request was long enough. */
    Response challenge(CoapCall call) {
        Response response = new Response(CoAP.ResponseCode.UNAUTHORIZED);
        response.getOptions().addOtherOption(StandardOptionRegistry.ECHO.create(value(call.source(), currentPeriod())));
        Request received = call.exchange().getCurrentRequest();
        int sizeWithAdvice = CHALLENGE_SIZE + received.getToken().length() + 1 + ADVICE.length();
        if (sizeWithAdvice <= MAX_AMPLIFICATION * received.getBytes().length) {
            response.setPayload(ADVICE);
        }
        return response;
    }

    private long currentPeriod() {
        return Math.floorDiv(clock.nanos(), PERIOD.toNanos());
    }

    private byte[] value(InetSocketAddress source, long period) {
        mac.update(ByteBuffer.allocate(Long.BYTES + Integer.BYTES)
                .putLong(period)
                .putInt(source.getPort())
                .flip());
        return Arrays.copyOf(mac.doFinal(source.getAddress().getAddress()), VALUE_LENGTH);
    }
}
