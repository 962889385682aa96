package dev.luxd.server.web;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/**
 * Bounds the open connections, in all and for each source. At a bound, a new connection takes the place of an idle one,
 * or of one whose source has more than its share, so that no host can shut the others out.
 */
final class ConnectionTable {
    static final int MAX_CONNECTIONS = 64;
    static final int MAX_PER_SOURCE = 32;

    /** One open connection. Closing it closes its socket and frees its place. */
    final class Entry implements AutoCloseable {
        private final InetAddress source;
        private final Closeable socket;
        private boolean idle = true;
        private long lastChange = ++changes;

        private Entry(InetAddress source, Closeable socket) {
            this.source = source;
            this.socket = socket;
        }

        /** A connection is busy from the arrival of a request's headers until its answer, and idle otherwise. */
        void setIdle(boolean idle) {
            synchronized (ConnectionTable.this) {
                this.idle = idle;
                lastChange = ++changes;
            }
        }

        @Override
        public void close() {
            synchronized (ConnectionTable.this) {
                entries.remove(this);
            }
            closeSocket(socket);
        }
    }

    private final List<Entry> entries = new ArrayList<>();
    private long changes;

    /** Empty if there is no place, and the socket is then closed. */
    synchronized Optional<Entry> admit(InetAddress source, Closeable socket) {
        Map<InetAddress, Integer> counts = new HashMap<>();
        entries.forEach(entry -> counts.merge(entry.source, 1, Integer::sum));
        int own = counts.getOrDefault(source, 0);
        if (own >= MAX_PER_SOURCE || entries.size() >= MAX_CONNECTIONS) {
            Optional<Entry> replaced = entries.stream()
                    .filter(entry -> own < MAX_PER_SOURCE || entry.source.equals(source))
                    .filter(entry -> entry.idle || counts.getOrDefault(entry.source, 0) > own + 1)
                    .min(Comparator.<Entry>comparingInt(entry -> -counts.getOrDefault(entry.source, 0))
                            .thenComparing(entry -> !entry.idle)
                            .thenComparingLong(entry -> entry.lastChange));
            if (replaced.isEmpty()) {
                closeSocket(socket);
                return Optional.empty();
            }
            replaced.get().close();
        }
        Entry entry = new Entry(source, socket);
        entries.add(entry);
        return Optional.of(entry);
    }

    synchronized void closeAll() {
        List.copyOf(entries).forEach(Entry::close);
    }

    private static void closeSocket(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            LoggerFactory.getLogger("web").debug("cannot close a connection", e);
        }
    }
}
