package dev.luxd.server.access;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.LruMap;
import dev.luxd.server.Refusal;
import java.net.InetAddress;
import java.time.Duration;

/** A token bucket for each address, kept as the time at which it will be full again. */
public final class RateLimit {
    private static final int MAX_PEERS = 4096;

    private final LruMap<InetAddress, Long> fullAt = new LruMap<>(MAX_PEERS);
    private final long cost;
    private final long window;
    private final Timebase time;

    /** Allows {@code count} at once, and as many again in each window. */
    public RateLimit(int count, Duration window, Timebase time) {
        this.cost = window.toNanos() / count;
        this.window = window.toNanos();
        this.time = time;
    }

    /** Counts a request; gives zero if it may go ahead, else how long its sender must wait. */
    public Duration take(InetAddress peer) {
        return peer.isLoopbackAddress() ? Duration.ZERO : charge(peer);
    }

    /** Counts a request, and throws a {@link Refusal} that names the rate if its sender must wait. */
    public void require(InetAddress peer, String rate) {
        Duration wait = take(peer);
        if (!wait.isZero()) {
            throw Refusal.tooOften("over " + rate, wait);
        }
    }

    private synchronized Duration charge(InetAddress peer) {
        long now = time.nanos();
        Long known = fullAt.get(peer);
        long owed = (known == null ? 0 : Math.max(0, known - now)) + cost;
        if (owed > window) {
            return Duration.ofNanos(owed - window);
        }
        fullAt.put(peer, now + owed);
        return Duration.ZERO;
    }
}
