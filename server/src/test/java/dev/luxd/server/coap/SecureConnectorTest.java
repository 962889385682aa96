package dev.luxd.server.coap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Addresses;
import dev.luxd.server.Program;
import dev.luxd.server.access.Client;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.Role;
import dev.luxd.server.resource.Counters;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.eclipse.californium.elements.util.Filter;
import org.eclipse.californium.scandium.dtls.Connection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecureConnectorTest {
    @Test
    void aClosedConnectionGivesItsPlaceBack(@TempDir Path folder) throws Exception {
        Program.need("coap-client-openssl");
        Counters counters = new Counters();
        Client known = new Client("a", Role.READ, Client.SharedKey.of("secret".getBytes(UTF_8)));
        try (EventLoop loop = new EventLoop();
                Dtls dtls = new Dtls(Optional.empty(), List.of(known), counters);
                Socket socket = new Socket(new InetSocketAddress("127.0.0.1", 0))) {
            LoopEndpoint endpoint = dtls.endpoint(socket, Limits.DEFAULT, 1152, loop, new Duplicates(Timebase.SYSTEM));
            endpoint.start();
            loop.start();
            Program.run(
                    folder,
                    "coap-client-openssl",
                    "-B",
                    "5",
                    "-u",
                    "a",
                    "-k",
                    "secret",
                    Addresses.uri("coaps", socket.address()) + "/");
            assertThat(counters.total(Counters.Event.HANDSHAKES)).isOne();
            await().until(() -> {
                List<Connection> kept = new CopyOnWriteArrayList<>();
                ((SecureConnector) endpoint.getConnector())
                        .startForEach((Filter<Connection>) kept::add)
                        .get();
                return kept.isEmpty();
            });
            endpoint.destroy();
        }
    }
}
