package dev.luxd.server.coap.tcp;

import dev.luxd.server.access.AllowedSources;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Decides who may connect, for all of a server's TCP sockets. Use it only on the event loop. */
public final class ConnectionLimit {
    static final int MAX_CONNECTIONS = 512;
    /** Every local program has the loopback address, so that one is exempt. */
    static final int MAX_PER_ADDRESS = 32;

    private final AllowedSources sources;
    private final Map<InetAddress, Integer> countByAddress = new HashMap<>();
    private int count;

    public ConnectionLimit(AllowedSources sources) {
        this.sources = sources;
    }

    /** Counts a connection, which must be {@link #remove}d in any case. Returns why it cannot stay, if so. */
    Optional<String> add(InetAddress peer) {
        count++;
        int fromPeer = countByAddress.merge(peer, 1, Integer::sum);
        if (!sources.allows(peer)) {
            return Optional.of("source not allowed; use DTLS");
        } else if (fromPeer > MAX_PER_ADDRESS && !peer.isLoopbackAddress()) {
            return Optional.of("over " + MAX_PER_ADDRESS + " connections from one address");
        }
        return count > MAX_CONNECTIONS ? Optional.of("over " + MAX_CONNECTIONS + " connections") : Optional.empty();
    }

    void remove(InetAddress peer) {
        count--;
        countByAddress.computeIfPresent(peer, (address, fromPeer) -> fromPeer > 1 ? fromPeer - 1 : null);
    }
}
