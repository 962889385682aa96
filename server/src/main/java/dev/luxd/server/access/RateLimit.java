package dev.luxd.server.access;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.LruMap;
import dev.luxd.server.Refusal;
import java.net.InetAddress;
import java.time.Duration;

/** A token bucket for each address, kept as the time at which it will be full again. */
public final class RateLimit {
    private static final int MAX_PEERS = 4096;

    private final LruMap<InetAddress, Long> fullAtNanos = new LruMap<>(MAX_PEERS);
    private final Duration cost;
    private final Duration window;
    private final Timebase clock;

    /** Allows {@code count} at once, and as many again in each window. */
    public RateLimit(int count, Duration window, Timebase clock) {
        this.cost = window.dividedBy(count);
        this.window = window;
        this.clock = clock;
    }

    /** Counts a request. Returns zero if it is allowed, and otherwise how long its sender must wait. */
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

    /** Whether a request would be allowed now. Counts nothing. */
    public boolean allows(InetAddress peer) {
        return waitOf(peer).isZero();
    }

    /** How long until the peer may again make half of the requests that are allowed at once. Counts nothing. */
    public Duration timeUntilHalfFull(InetAddress peer) {
        return Duration.ofNanos(Math.max(0, debtNanos(peer, clock.nanos()) - window.toNanos() / 2));
    }

    private synchronized long debtNanos(InetAddress peer, long nowNanos) {
        Long known = fullAtNanos.get(peer);
        return known == null ? 0 : Math.max(0, known - nowNanos);
    }

    /** Like {@link #take}, but loopback is not exempt. */
    public synchronized Duration charge(InetAddress peer) {
        long nowNanos = clock.nanos();
        long debtNanos = debtNanos(peer, nowNanos) + cost.toNanos();
        if (debtNanos > window.toNanos()) {
            return Duration.ofNanos(debtNanos - window.toNanos());
        }
        fullAtNanos.put(peer, nowNanos + debtNanos);
        return Duration.ZERO;
    }

    /** What {@link #charge} would return, without counting a request. */
    public synchronized Duration waitOf(InetAddress peer) {
        return Duration.ofNanos(Math.max(0, debtNanos(peer, clock.nanos()) + cost.toNanos() - window.toNanos()));
    }
}
