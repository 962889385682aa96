package dev.luxd.server.coap.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.access.AllowedSources;
import dev.luxd.server.net.Addresses;
import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConnectionLimitTest {
    private final ConnectionLimit limit = new ConnectionLimit(new AllowedSources(List.of()));

    @Test
    void onlyAllowedSourcesMayConnect() {
        assertThat(limit.add(Addresses.literal("203.0.113.2"))).contains("source not allowed; use DTLS");
    }

    @Test
    void oneAddressCannotTakeAllConnections() {
        InetAddress greedy = Addresses.literal("10.0.0.1");
        for (int i = 0; i < 32; i++) {
            assertThat(limit.add(greedy)).isEmpty();
        }
        assertThat(limit.add(greedy)).contains("over 32 connections from one address");
        assertThat(limit.add(Addresses.literal("10.0.0.2"))).isEmpty();
        limit.remove(greedy);
        limit.remove(greedy);
        assertThat(limit.add(greedy)).isEmpty();
    }
}
