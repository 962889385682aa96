package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.californium.scandium.config.DtlsConfig;
import org.eclipse.californium.scandium.dtls.AlertMessage;
import org.eclipse.californium.scandium.dtls.MaxFragmentLengthExtension;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What takes a client under the test's own control: suites, connection ids, and the sizes on the wire. */
class DtlsTest {
    private static final byte HANDSHAKE = 22;
    private static final byte WITH_CONNECTION_ID = 25;

    @TempDir
    static Path folder;

    @BeforeAll
    static void makeKeys() throws Exception {
        Keys.make(folder);
    }

    @Test
    void negotiatesTheMandatorySuites() throws Exception {
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR + Keys.DTLS);
                SecureClient shared = SecureClient.shared(address(server, "coaps"), "panel", Keys.PANEL);
                SecureClient raw = SecureClient.raw(address(server, "coaps"), folder, "raw-reader");
                SecureClient certified = SecureClient.certified(address(server, "coaps"), folder, "issued-reader")) {
            for (SecureClient client : List.of(shared, raw, certified)) {
                assertThat(client.ask(Packet.get("/sensors/s/als")).code()).isEqualTo("2.05");
            }
            // RFC 7252, section 9.1.3.
            assertThat(List.of(shared.suite(), raw.suite(), certified.suite())).containsExactly(0xC0A8, 0xC0AE, 0xC0AE);
        }
    }

    @Test
    void messagesFitWhatEachConnectionHasAgreed() throws Exception {
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR + Keys.DTLS);
                SecureClient fragments = SecureClient.limited(
                        server.address("coaps"),
                        DtlsConfig.DTLS_MAX_FRAGMENT_LENGTH,
                        MaxFragmentLengthExtension.Length.BYTES_512);
                SecureClient records =
                        SecureClient.limited(server.address("coaps"), DtlsConfig.DTLS_RECORD_SIZE_LIMIT, 64);
                SecureClient usual = SecureClient.shared(server.address("coaps"), "admin", Keys.ADMIN)) {
            Packet observe = Packet.observe("/sensors/s/als");
            assertThat(fragments.ask(observe).payload()).hasSize(256);
            for (Packet request : List.of(observe, Packet.get("/.well-known/core"), Packet.put("/simulation", "x=1"))) {
                assertThat(records.ask(request).encode()).hasSizeLessThanOrEqualTo(64);
            }
            assertThat(usual.ask(observe).payload()).hasSizeGreaterThan(512);
        }
    }

    @Test
    void aChainMayPassThroughAnAuthorityButNotThroughAnotherClient() throws Exception {
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR + Keys.DTLS);
                SecureClient indirect = SecureClient.certified(address(server, "coaps"), folder, "indirect");
                SecureClient forged = SecureClient.certified(address(server, "coaps"), folder, "forged")) {
            assertThat(indirect.ask(Packet.put("/sensors/s/interval", "50ms")).code())
                    .isEqualTo("2.04");
            forged.tell(Packet.put("/sensors/s/interval", "50ms"));
            assertThat(forged.alert()).isEqualTo(AlertMessage.AlertDescription.BAD_CERTIFICATE);
        }
    }

    @Test
    void anObservationFollowsItsConnectionToANewPort() throws Exception {
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR + Keys.DTLS);
                Relay relay = new Relay(address(server, "coaps"));
                SecureClient client = SecureClient.shared(relay.address(), "admin", Keys.ADMIN)) {
            RawClient local = server.client();
            Packet observe = Packet.observe("/simulation?c.con=1")
                    .with(Packet.ACCEPT, 50)
                    .token("watch");
            assertThat(client.ask(observe).number(Packet.OBSERVE)).isNotNegative();
            int afterHandshake = relay.fromClient().size();

            for (int lux = 1; lux <= 3; lux++) {
                relay.move();
                assertThat(client.ask(Packet.get("/status")).code()).isEqualTo("2.05");
                // Each waits for the acknowledgement of the one before, which must be matched across the move.
                local.ask(Packet.put("/simulation", "{\"illuminance\":" + lux + "}")
                        .with(Packet.FORMAT, 50));
                while (client.notification().json().path("illuminance").asInt() != lux) {
                    // A repeat of the one before, whose acknowledgement the move has cut off.
                }
            }

            assertThat(relay.fromClient().stream().skip(afterHandshake))
                    .isNotEmpty()
                    .allMatch(datagram -> datagram[0] == WITH_CONNECTION_ID);
            client.ask(observe);
            assertThat(local.json("/status").path("observers").asInt())
                    .as("the same token replaces it")
                    .isOne();
            client.ask(Packet.get("/simulation?c.con=1").with(Packet.OBSERVE, 1).token("watch"));
            assertThat(local.json("/status").path("observers").asInt()).isZero();
        }
    }

    @Test
    void anObserverWhoseConnectionHasEndedIsDroppedAndNotCalledBack() throws Exception {
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR + Keys.DTLS);
                Relay relay = new Relay(address(server, "coaps"));
                SecureClient client = SecureClient.shared(relay.address(), "panel", Keys.PANEL)) {
            RawClient local = server.client();
            assertThat(client.ask(Packet.observe("/simulation")).number(Packet.OBSERVE))
                    .isNotNegative();
            int sent = relay.fromServer().size();
            client.hangUp();

            AtomicInteger lux = new AtomicInteger(100);
            await().until(() -> {
                local.ask(Packet.put("/simulation", "{\"illuminance\":" + lux.incrementAndGet() + "}")
                        .with(Packet.FORMAT, 50));
                return local.json("/status").path("observers").asInt() == 0;
            });
            assertThat(relay.fromServer().stream().skip(sent)).noneMatch(datagram -> datagram[0] == HANDSHAKE);
        }
    }

    @ParameterizedTest
    @CsvSource({"200, coap", "64, coap", "200, coaps", "128, coaps"})
    void noDatagramIsLargerThanTheMessageSize(int size, String scheme) throws Exception {
        boolean secure = scheme.equals("coaps");
        List<Libcoap> clients = secure
                ? List.of(
                        Libcoap.of("openssl").key("admin", Keys.ADMIN),
                        Keys.raw("raw-writer"),
                        Keys.certified("openssl", "issued-writer"),
                        Keys.certified("gnutls", "issued-writer"))
                : List.of(Libcoap.plain());
        String yaml = TestServer.ONE_SENSOR + "coap: {message-size: " + size + "}\n" + (secure ? Keys.DTLS : "");
        try (TestServer server = new TestServer(folder, yaml);
                Relay relay = new Relay(address(server, scheme))) {
            String base = relay.uri(scheme);
            for (Libcoap client : clients) {
                assertThat(Libcoap.run(folder, client.get(base + "/.well-known/core")))
                        .startsWith("</")
                        .contains("</sensors/s/als>", "</status>");
            }
            Libcoap client = clients.get(0).with("-T", "8-bytes!");
            String settings = "{\"exposure\": 0.016," + " ".repeat(200) + "\"gain_red\": 5}";
            assertThat(Libcoap.run(
                                    folder,
                                    client.with("-b", "16", "-t", "50").put(base + "/sensors/s/settings", settings))
                            .replace("\n", ""))
                    .contains("\"exposure\":0.016", "\"gain_red\":5")
                    .endsWith("}");
            assertThat(Libcoap.run(folder, client.put(base + "/sensors/s/exposure", "soon")))
                    .startsWith("4.00");
            assertThat(Libcoap.run(folder, client.with("-b", "64").put(base + "/sensors/s/exposure", " ".repeat(5000))))
                    .startsWith("4.13");
            try (Program observer = new Program(folder, Map.of(), client.observe(base + "/sensors/s/als"))) {
                Libcoap.awaitReadings(observer, 3);
            }
            assertThat(relay.fromServer().stream().map(datagram -> datagram.length))
                    .isNotEmpty()
                    .allMatch(length -> length <= size);
        }
    }

    @Test
    void theAnswerToAMalformedRequestFitsToo() throws Exception {
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR + "coap: {message-size: 64}")) {
            RawClient client = server.client();
            Packet put = Packet.put("/sensors/s/exposure", "sixteen bytes...").token("8-bytes!");
            for (Packet request : List.of(
                    put.with(Packet.ACCEPT, new byte[9]),
                    put.with(Packet.IF_MATCH, new byte[200]),
                    put.with(Packet.BLOCK1, 0x0F),
                    put.with(Packet.BLOCK1, 0xFFFF8),
                    put.with(Packet.BLOCK1, 8).with(Packet.SIZE1, 1_000_000_000))) {
                Packet answer = client.ask(request);
                assertThat(answer.code()).startsWith("4.");
                assertThat(answer.encode().length).as(answer.text()).isLessThanOrEqualTo(64);
            }
        }
    }

    @Test
    void aConnectionIdFitsInTheSmallestMessage() throws Exception {
        try (TestServer server =
                        new TestServer(folder, TestServer.ONE_SENSOR + "coap: {message-size: 128}\n" + Keys.DTLS);
                Relay relay = new Relay(address(server, "coaps"));
                SecureClient client = SecureClient.certified(relay.address(), folder, "issued-reader")) {
            assertThat(client.ask(Packet.observe("/sensors/s/als")).code()).isEqualTo("2.05");
            assertThat(client.notification().number(Packet.BLOCK2)).isNotNegative();
            assertThat(client.ask(Packet.put("/sensors/s/exposure", "1")).code())
                    .isEqualTo("4.03");
            assertThat(relay.fromServer().stream().map(datagram -> datagram.length))
                    .allMatch(length -> length <= 128);
        }
    }

    private static InetSocketAddress address(TestServer server, String scheme) {
        return new InetSocketAddress(
                server.uri(scheme).getHost(), server.uri(scheme).getPort());
    }
}
