package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Namespaces;
import dev.luxd.server.Program;
import dev.luxd.server.TestServer;
import dev.luxd.server.coap.dtls.HalfHandshakes;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The guards that exempt loopback, or that only multicast reaches, on a network of their own. */
class HostileNetworkIT {
    private static final String INTERVAL = "/sensors/s/interval";

    @TempDir
    static Path folder;

    private static Namespaces network;
    private static Namespaces.Host peer;
    private static Libcoap plain;
    private static Program server;

    @BeforeAll
    static void start() throws Exception {
        plain = Libcoap.of("openssl");
        network = new Namespaces(folder);
        peer = network.client();
        peer.sh("ip address add 192.0.2.21/24 dev eth0; ip address add 203.0.113.2 dev eth0");
        server = network.server()
                .start(Jar.command(
                        folder, "luxd", TestServer.ONE_SENSOR + Jar.ONE_KEY + "coap: {bind: all, tcp: on, echo: on}"));
        server.awaitOutput("settings are kept");
    }

    @AfterAll
    static void stop() throws Exception {
        if (network != null) {
            network.close();
        }
    }

    @Test
    void aFloodOfHandshakesFromOneAddressKeepsNobodyElseOut() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Path classes = Path.of(HalfHandshakes.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        // More than the server has connections for.
        assertThat(peer.run(List.of(
                        java,
                        "-cp",
                        classes.toString(),
                        HalfHandshakes.class.getName(),
                        "192.0.2.1",
                        "" + server.port("coaps"),
                        "192.0.2.21",
                        "2500")))
                .isEmpty();
        assertThat(peer.run(
                        plain.key("admin", Keys.ADMIN).with("-a", "192.0.2.2").text(uri("coaps") + INTERVAL)))
                .isEqualToIgnoringWhitespace("0.05");
        assertThat(server.output()).containsOnlyOnce("dropped a handshake with 192.0.2.21");
    }

    @Test
    void tcpHasTheAccessRulesOfUdp() throws Exception {
        String uri = uri("coap+tcp") + INTERVAL;
        assertThat(peer.run(plain.text(uri))).isEqualToIgnoringWhitespace("0.05");
        assertThat(peer.run(plain.put(uri, "1"))).startsWith("4.01");
        assertThat(peer.run(plain.with("-a", "203.0.113.2", "-v", "7").text(uri)))
                .contains("source not allowed")
                .doesNotContain("c:2.05");
    }

    @Test
    void multicastDiscoveryIsChallengedAndStillFindsTheServer() throws Exception {
        String group = "coap://224.0.1.187:" + server.port("coap");
        Program hit = peer.start(plain.with("-N", "-v", "7").get(group + "/.well-known/core"));
        assertThat(hit.awaitOutput("t:NON c:([245]\\.\\d\\d)").group(1)).isEqualTo("4.01");
        assertThat(peer.run(Program.luxd("discover", group, "--filter", "rt=luxd.als")))
                .contains(uri("coap") + "/sensors/s/als");
    }

    private static String uri(String scheme) throws Exception {
        return Jar.uri(server, scheme, "192.0.2.1");
    }
}
