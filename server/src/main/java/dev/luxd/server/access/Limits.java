package dev.luxd.server.access;

import dev.luxd.sensors.Timebase;
import java.time.Duration;

/** What one server, and one peer, may use. Loopback peers are exempt from the two rates. */
public record Limits(int requestsPerSecond, int writesPerMinute, int bodySize, int observers, int observersPerPeer) {
    public static final Limits DEFAULT = new Limits(100, 30, 4096, 12_000, 64);

    /** The limit on requests. It allows a burst of two seconds' worth, which a block-wise transfer needs. */
    public RateLimit requestRate(Timebase time) {
        return new RateLimit(2 * requestsPerSecond, Duration.ofSeconds(2), time);
    }
}
