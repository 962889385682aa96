package dev.luxd.server.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.net.Addresses;
import java.net.InetAddress;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RateLimitTest {
    private static final InetAddress PEER = Addresses.literal("192.0.2.2");

    private long now = Long.MAX_VALUE - 1_000_000;
    private final Timebase time = new Timebase() {
        @Override
        public long nanos() {
            return now;
        }

        @Override
        public void sleep(Duration pause) {
            now += pause.toNanos();
        }
    };

    @Test
    void allowsABurstAndThenSaysHowLongToWait() {
        RateLimit writes = new RateLimit(30, Duration.ofMinutes(1), time);
        assertThat(allowed(writes, PEER)).isEqualTo(30);
        assertThat(writes.take(PEER)).isEqualTo(Duration.ofSeconds(2));
        time.sleep(Duration.ofMillis(1999));
        assertThat(writes.take(PEER)).isEqualTo(Duration.ofMillis(1));
        time.sleep(Duration.ofMillis(1));
        assertThat(allowed(writes, PEER)).isOne();
    }

    @Test
    void keepsItsRateUnderPressureAndSavesUpOnlyOneBurst() {
        RateLimit requests = Limits.DEFAULT.requestRate(time);
        assertThat(allowed(requests, PEER)).isEqualTo(200);
        time.sleep(Duration.ofSeconds(1));
        assertThat(allowed(requests, PEER)).isEqualTo(100);
        time.sleep(Duration.ofDays(1));
        assertThat(allowed(requests, PEER)).isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource({"192.0.2.2, 0", "192.0.2.3, 30", "127.0.0.1, 1000", "::1, 1000"})
    void eachAddressHasItsOwnAllowanceAndLoopbackNeedsNone(String address, long expected) {
        RateLimit writes = new RateLimit(30, Duration.ofMinutes(1), time);
        allowed(writes, PEER);
        assertThat(allowed(writes, Addresses.literal(address))).isEqualTo(expected);
    }

    @Test
    void aBusyPeerIsRememberedAmongManyOthers() {
        RateLimit writes = new RateLimit(30, Duration.ofMinutes(1), time);
        allowed(writes, PEER);
        for (int i = 0; i < 10_000; i++) {
            assertThat(writes.take(Addresses.literal("10.0." + i / 256 + "." + i % 256)))
                    .isZero();
            assertThat(writes.take(PEER)).isPositive();
        }
    }

    /** Of a thousand at once. */
    private static long allowed(RateLimit limit, InetAddress peer) {
        return Stream.generate(() -> limit.take(peer))
                .limit(1000)
                .filter(Duration::isZero)
                .count();
    }
}
