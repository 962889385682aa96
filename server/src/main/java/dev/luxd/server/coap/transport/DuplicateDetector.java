package dev.luxd.server.coap.transport;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.LruMap;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ScheduledExecutorService;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.network.KeyMID;
import org.eclipse.californium.core.network.deduplication.Deduplicator;
import org.jspecify.annotations.Nullable;

/**
 * Remembers, for all sockets, the requests that must not be carried out twice. A repeated GET is simply answered again (RFC 7252,
 * section 4.5), which spares keeping every exchange for four minutes.
 */
public final class DuplicateDetector implements Deduplicator {
    private static final int CAPACITY = 2048;
    private static final Duration EXCHANGE_LIFETIME = Duration.ofSeconds(247);

    private record Entry(Exchange exchange, long receivedAtNanos) {}

    private final LruMap<KeyMID, Entry> seen = new LruMap<>(CAPACITY);
    private final Timebase clock;

    public DuplicateDetector(Timebase clock) {
        this.clock = clock;
    }

    @Override
    public @Nullable Exchange findPrevious(KeyMID key, Exchange exchange) {
        Request request = exchange.getRequest();
        boolean safe = request.getCode() == CoAP.Code.GET || request.getCode() == CoAP.Code.FETCH;
        if (exchange.isOfLocalOrigin() || (safe && !request.getOptions().hasBlock1())) {
            return null;
        }
        Exchange previous = find(key);
        // A client that restarts on the same port may use a message id again, but not for the same bytes.
        if (previous != null && isSameDatagram(previous.getCurrentRequest(), request)) {
            return previous;
        }
        seen.put(key, new Entry(exchange, clock.nanos()));
        return null;
    }

    private static boolean isSameDatagram(Request a, Request b) {
        return a.getLocalAddress().equals(b.getLocalAddress()) && Arrays.equals(a.getBytes(), b.getBytes());
    }

    /** Forgets a request that changed nothing, so that a flood of such requests cannot evict the writes. */
    void forget(Exchange exchange) {
        KeyMID key = new KeyMID(exchange.getCurrentRequest().getMID(), exchange.getPeersIdentity());
        // The last block of a body has used up the earlier ones, so it could not be answered the same way again.
        boolean completedBody = !exchange.getRequest().equals(exchange.getCurrentRequest());
        if (!completedBody && exchange.equals(find(key))) {
            seen.remove(key);
        }
    }

    @Override
    public boolean replacePrevious(KeyMID key, Exchange previous, Exchange exchange) {
        seen.put(key, new Entry(exchange, clock.nanos()));
        return true;
    }

    @Override
    public @Nullable Exchange find(KeyMID key) {
        Entry entry = seen.get(key);
        return entry != null && clock.nanos() - entry.receivedAtNanos() < EXCHANGE_LIFETIME.toNanos()
                ? entry.exchange()
                : null;
    }

    @Override
    public boolean isEmpty() {
        return size() == 0;
    }

    @Override
    public int size() {
        return seen.size();
    }

    @Override
    public void clear() {
        seen.clear();
    }

    @Override
    public void setExecutor(ScheduledExecutorService executor) {
        // Entries are checked for age when they are looked up, so there is nothing to sweep, start or stop.
    }

    @Override
    public void start() {}

    @Override
    public void stop() {}
}
