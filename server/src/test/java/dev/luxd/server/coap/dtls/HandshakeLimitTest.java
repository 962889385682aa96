package dev.luxd.server.coap.dtls;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.net.Addresses;
import java.net.InetAddress;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class HandshakeLimitTest {
    private static final InetAddress BUSY = Addresses.literal("192.0.2.2");
    private static final InetAddress OTHER = Addresses.literal("192.0.2.3");

    private long nowNanos;
    private final Timebase clock = new Timebase() {
        @Override
        public long nanos() {
            return nowNanos;
        }

        @Override
        public void sleep(Duration time) {
            nowNanos += time.toNanos();
        }
    };
    private final HandshakeLimit limit = new HandshakeLimit(clock);

    @Test
    void anAddressBeginsFiftyHandshakesAtOnceAndThenFiveASecond() throws InterruptedException {
        assertThat(beginAll(BUSY)).isEqualTo(50);
        assertThat(beginAll(OTHER)).isEqualTo(50);
        clock.sleep(Duration.ofSeconds(1));
        assertThat(beginAll(BUSY)).isEqualTo(5);
    }

    @Test
    void recordsCountOneByOne() {
        assertThat(limit.takeRecords(BUSY, 300)).isTrue();
        assertThat(limit.takeRecords(BUSY, 1)).isFalse();
        assertThat(limit.takeRecords(OTHER, 1)).isTrue();
    }

    private int beginAll(InetAddress peer) {
        int count = 0;
        for (; count < 1000 && limit.allowsHandshake(peer); count++) {
            limit.countHandshake(peer);
        }
        return count;
    }
}
