package dev.luxd.server.coap.dtls;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.LruMap;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.eclipse.californium.scandium.dtls.Connection;
import org.eclipse.californium.scandium.dtls.ConnectionId;
import org.eclipse.californium.scandium.dtls.Handshaker;
import org.eclipse.californium.scandium.dtls.ResumptionSupportingConnectionStore;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the handshakes that one loopback address has unfinished on one socket. Every local program has such an address,
 * so the rate of {@link HandshakeLimit} would not do for it. Use it only on the event loop.
 */
final class LoopbackHandshakes {
    /** A quarter of the jobs that may wait for the handshake thread. */
    private static final int MAX_UNFINISHED = 128;

    private static final int MAX_ADDRESSES = 64;

    /** At the bound, older handshakes are ended. They would otherwise keep their places for two minutes. */
    private static final Duration MAX_AGE = Duration.ofSeconds(5);

    private static final class Begun {
        final ConnectionId id;
        final long atNanos;
        boolean ending;

        Begun(ConnectionId id, long atNanos) {
            this.id = id;
            this.atNanos = atNanos;
        }
    }

    private final LruMap<InetAddress, List<Begun>> byAddress = new LruMap<>(MAX_ADDRESSES);
    private final ResumptionSupportingConnectionStore connections;
    private final Timebase clock;

    LoopbackHandshakes(ResumptionSupportingConnectionStore connections, Timebase clock) {
        this.connections = connections;
        this.clock = clock;
    }

    /** Whether the peer may begin another handshake now. If not, room is made for its retransmission where that can be. */
    boolean allows(InetAddress peer) {
        List<Begun> begun = byAddress.get(peer);
        if (begun == null || begun.size() < MAX_UNFINISHED) {
            return true;
        }
        begun.removeIf(handshake -> unfinished(handshake) == null);
        if (begun.size() < MAX_UNFINISHED) {
            return true;
        }
        begun.forEach(this::endIfOld);
        return false;
    }

    void add(InetAddress peer, Connection connection) {
        if (peer.isLoopbackAddress()) {
            List<Begun> begun = byAddress.get(peer);
            if (begun == null) {
                begun = new ArrayList<>();
                byAddress.put(peer, begun);
            }
            begun.add(new Begun(connection.getConnectionId(), clock.nanos()));
        }
    }

    private @Nullable Connection unfinished(Begun handshake) {
        Connection connection = connections.get(handshake.id);
        return connection == null || connection.hasEstablishedDtlsContext() ? null : connection;
    }

    private void endIfOld(Begun handshake) {
        boolean isDue = !handshake.ending && clock.nanos() - handshake.atNanos >= MAX_AGE.toNanos();
        Connection connection = isDue ? unfinished(handshake) : null;
        if (connection != null) {
            handshake.ending = true;
            try {
                connection.getExecutor().execute(() -> end(connection));
            } catch (RejectedExecutionException ended) {
                // It has been removed meanwhile.
            }
        }
    }

    private void end(Connection connection) {
        if (!connection.hasEstablishedDtlsContext()) {
            Handshaker handshaker = connection.getOngoingHandshake();
            if (handshaker != null) {
                handshaker.handshakeFailed(
                        new IOException("its address has " + MAX_UNFINISHED + " unfinished handshakes"));
            }
            connections.remove(connection, false);
        }
    }
}
