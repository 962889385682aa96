package dev.luxd.server.coap.dtls;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.access.RateLimit;
import dev.luxd.server.text.ThrottledLog;
import java.net.InetAddress;
import java.time.Duration;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/**
 * Keeps one address from taking the handshake thread, or the table of connections, for itself. Only what follows a
 * valid cookie may be counted, so that a forged source cannot use up another's share.
 */
final class HandshakeLimit {
    /** At this rate one address holds about 800 of the 2048 connections, since a silent one gives way after 150 s. */
    private static final int HANDSHAKES_PER_SECOND = 5;

    private static final int HANDSHAKES_AT_ONCE = 50;
    private static final int RECORDS_PER_SECOND = 100;
    /** Enough for the handshakes that may come at once, and well below the 512 records that may wait for work. */
    private static final int RECORDS_AT_ONCE = 300;

    private final RateLimit handshakes;
    private final RateLimit records;
    private final ThrottledLog log;

    HandshakeLimit(Timebase clock) {
        handshakes = new RateLimit(
                HANDSHAKES_AT_ONCE, Duration.ofSeconds(HANDSHAKES_AT_ONCE / HANDSHAKES_PER_SECOND), clock);
        records = new RateLimit(RECORDS_AT_ONCE, Duration.ofSeconds(RECORDS_AT_ONCE / RECORDS_PER_SECOND), clock);
        log = new ThrottledLog(LoggerFactory.getLogger("dtls"), clock, 1, Duration.ofMinutes(1));
    }

    boolean allowsHandshake(InetAddress peer) {
        if (handshakes.allows(peer)) {
            return true;
        }
        log.warn(
                "dropped a handshake with " + peer.getHostAddress() + ": over " + HANDSHAKES_PER_SECOND + " a second",
                null);
        return false;
    }

    void countHandshake(InetAddress peer) {
        handshakes.take(peer);
    }

    /** Counts the handshake records of one datagram. Returns false if it must be dropped. */
    boolean takeRecords(InetAddress peer, int count) {
        return IntStream.range(0, count).allMatch(i -> records.take(peer).isZero());
    }
}
