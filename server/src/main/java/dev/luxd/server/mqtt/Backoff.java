package dev.luxd.server.mqtt;

import java.time.Duration;
import java.util.random.RandomGenerator;

/** The pauses between attempts to connect. Each is partly random, so that a fleet does not return all at once. */
final class Backoff {
    private static final long FIRST_MILLIS = 1000;
    private static final long LONGEST_MILLIS = 30_000;

    /** A shorter connection counts as a failed attempt, so that a broker that drops luxd at once is not hammered. */
    private static final Duration STABLE = Duration.ofMinutes(1);

    private final RandomGenerator random;
    private long limitMillis = FIRST_MILLIS;

    Backoff(RandomGenerator random) {
        this.random = random;
    }

    /** The pause after a connection that lasted this long; zero stands for a failed attempt. */
    Duration after(Duration connected) {
        if (connected.compareTo(STABLE) >= 0) {
            limitMillis = FIRST_MILLIS;
        }
        long millis = random.nextLong(limitMillis / 2, limitMillis);
        limitMillis = Math.min(2 * limitMillis, LONGEST_MILLIS);
        return Duration.ofMillis(millis);
    }
}
