package dev.luxd.server.coap;

import static dev.luxd.server.Packet.get;
import static dev.luxd.server.Packet.put;
import static dev.luxd.server.coap.RawTcpClient.CSM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A whole server over TCP, asked in raw frames, by the built-in client and by libcoap. */
class TcpTest {
    private static final String LINKS = "/.well-known/core";

    @TempDir
    static Path folder;

    private static TestServer server;
    private static RawClient udp;
    private static URI base;
    private RawTcpClient client;

    @BeforeAll
    static void start() throws IOException {
        server = new TestServer(folder, TestServer.ONE_SENSOR + "coap: {tcp: on}");
        udp = server.client();
        base = server.uri("coap+tcp");
    }

    @AfterAll
    static void stop() throws IOException {
        try (RawTcpClient last = new RawTcpClient(server.address("coap+tcp"))) {
            server.close();
            assertThat(last.receive().code()).as("a Release").isEqualTo("7.04");
        }
    }

    @BeforeEach
    void connect() throws IOException {
        udp.set("/simulation", "500");
        client = new RawTcpClient(server.address("coap+tcp"));
    }

    @AfterEach
    void observersEndWithTheirConnection() throws IOException {
        client.close();
        awaitObservers(0);
    }

    @Test
    void theServerBeginsWithItsCsm() {
        assertThat(client.serverCsm.code()).isEqualTo("7.01");
        assertThat(client.serverCsm.number(2)).as("Max-Message-Size").isBetween(4096L, 5000L);
        assertThat(client.serverCsm.option(4)).as("Block-Wise-Transfer").isPresent();
    }

    @Test
    void framesMayBeSplitOrJoinedAnywhere() throws IOException {
        client.send("0000" + CSM + "0000" + "00e3" + "0045");
        for (byte single :
                RawTcpClient.frame(put("/simulation", " ".repeat(300) + "7").token("w"))) {
            client.send(new byte[] {single});
        }
        assertThat(client.receive()).extracting(Packet::token, Packet::text).containsExactly("w", "7");
        client.send(
                HexFormat.of().formatHex(RawTcpClient.frame(get("/simulation"))).repeat(300));
        for (int i = 0; i < 300; i++) {
            assertThat(client.receive().code()).isEqualTo("2.05");
        }
        client.assertQuiet();
    }

    @Test
    void requestsFollowTheSameRulesAsOverUdp() throws IOException {
        client.send(CSM);
        assertThat(client.ask(get("/status").with(19, 8)).code()).isEqualTo("4.02");
        assertThat(client.ask(Packet.request(8, "/status")).code()).isEqualTo("4.05");
        assertThat(client.ask(put("/simulation", " ".repeat(4097))).code()).isEqualTo("4.13");
        // More than may be open at once.
        for (int i = 0; i < 20; i++) {
            client.send(get("/status").with(Packet.NO_RESPONSE, 26));
        }
        client.assertQuiet();
    }

    @ParameterizedTest
    @CsvSource({"00e1, 1024", "30e1 220190, 256", "20e1 2138, 16", "30e1 220190 00e1, 256", "40e1 23800000, 0"})
    void blocksFitThePeersMaxMessageSize(String csm, int blockSize) throws IOException {
        String whole = udp.whole(get(LINKS), 6);
        assertThat(client.send(csm).ask(get(LINKS)).text())
                .isEqualTo(blockSize == 0 ? whole : whole.substring(0, blockSize));
    }

    @Test
    void bertIsTakenAndAnsweredWithOrdinaryBlocks() throws IOException {
        client.send(CSM);
        assertThat(client.ask(put("/simulation", " ".repeat(2048)).with(Packet.BLOCK1, 8 | 7))
                        .code())
                .isEqualTo("2.31");
        assertThat(client.ask(put("/simulation", "7").with(Packet.BLOCK1, 2 << 4 | 7))
                        .text())
                .isEqualTo("7");
        assertThat(client.ask(get(LINKS).with(Packet.BLOCK2, 7)).number(Packet.BLOCK2))
                .isEqualTo(8 | 6);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0001                | the first message must be a CSM      | -1
            10e1 30             | CSM option 3 is not supported        | 3
            20e1 2110           | CSM option 2 must be at least 56     | 2
            00e1 10e2 10        | signal option 1 is not supported     | -1
            00e1 09             | a token has at most 8 bytes          | -1
            00e1 f0ffffffff     | a message has at most 4621 bytes     | -1
            00e1 1001 ff        | a payload marker with no payload     | -1
            00e1 0020           | the code 1.00 is reserved            | -1
            """)
    void aFaultIsAnsweredWithAnAbort(String bytes, String diagnostic, int badCsmOption) throws IOException {
        Packet abort = client.send(bytes).receive();
        assertThat(abort).extracting(Packet::code, Packet::text).containsExactly("7.05", diagnostic);
        assertThat(abort.number(2)).isEqualTo(badCsmOption);
        client.assertClosed();
    }

    @Test
    void conditionsApplyAndAnObservationCanBeCancelled() throws IOException {
        client.send(CSM).ask(Packet.observe("/simulation?c.gt=600").token("a").with(Packet.ACCEPT, 0));
        client.ask(Packet.observe("/sensors/s/auto").token("stays"));
        udp.set("/simulation", "550");
        udp.set("/simulation", "700");
        assertThat(client.receive()).extracting(Packet::token, Packet::text).containsExactly("a", "700");
        client.ask(get("/simulation").token("a").with(Packet.OBSERVE, 1));
        udp.set("/simulation", "500");
        client.assertQuiet();
        awaitObservers(1);
    }

    @Test
    void aFailedSensorEndsItsObservationAndNotTheConnection() throws IOException {
        client.send(CSM).ask(Packet.observe("/sensors/s/als?c.pmin=3600"));
        udp.set("/simulation", "unplugged=on");
        assertThat(client.receive().code()).isEqualTo("5.03");
        awaitObservers(0);
        udp.set("/simulation", "unplugged=off");
        await().until(() -> client.ask(get("/sensors/s/als")).code().equals("2.05"));
    }

    @Test
    void theBuiltInClientReadsWritesAndObserves() {
        assertThat(CommandRun.ok("discover " + base)).contains("/simulation", "/sensors/s/als");
        assertThat(CommandRun.ok("set " + base + "/simulation 7")).contains("7");
        assertThat(CommandRun.ok("watch " + base + "/sensors/s/als --count 3 --json"))
                .hasLineCount(3);
    }

    @Test
    void theBuiltInClientSaysWhyAConnectionFailed() throws IOException {
        String uri;
        try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            uri = "coap+tcp://127.0.0.1:" + other.getLocalPort() + "/a";
            CommandRun run = new CommandRun("get --timeout 50s " + uri);
            try (Socket accepted = other.accept()) {
                accepted.getOutputStream().write(HexFormat.of().parseHex(CSM + "50e5ff66756c6c"));
                assertThat(run.status()).isEqualTo(CommandRun.FAILED);
            }
            assertThat(run.err()).contains("it aborted the connection: full");
        }
        assertThat(CommandRun.failure("get " + uri)).contains("cannot connect to coap+tcp://127.0.0.1");
    }

    @Test
    void watchNoticesAClosedConnectionAtOnce() throws IOException {
        try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            CommandRun run = new CommandRun("watch coap+tcp://127.0.0.1:" + other.getLocalPort() + "/a");
            try (Socket accepted = other.accept()) {
                InputStream in = accepted.getInputStream();
                int csmHeader = in.read();
                in.skipNBytes(1 + (csmHeader >> 4));
                int header = in.read();
                in.skipNBytes(1);
                byte[] token = in.readNBytes(header & 0x0F);
                in.skipNBytes(header >> 4);
                // 2.05 with Observe, text/plain and a Max-Age of 255 s, and the first digit of a number.
                String start = "8%x45%s606021ffff37"
                        .formatted(token.length, HexFormat.of().formatHex(token));
                accepted.getOutputStream().write(HexFormat.of().parseHex(CSM + start + "3131"));
                await().until(() -> run.out().contains("711"));
                accepted.getOutputStream().write(HexFormat.of().parseHex(start + "3232" + start + "3333"));
            }
            await().until(() -> run.err().contains("it closed the connection; trying again"));
            run.stop();
            assertThat(run.out()).containsSubsequence("711", "722", "733", "it closed the connection");
        }
    }

    @Test
    void libcoapDiscoversWritesAndObserves() throws Exception {
        Libcoap libcoap = Libcoap.plain();
        for (Libcoap sized : new Libcoap[] {libcoap, libcoap.with("-X", "1152"), libcoap.with("-b", "64")}) {
            assertThat(Libcoap.run(folder, sized.get(base + LINKS)).replace("\n", ""))
                    .isEqualTo(udp.whole(get(LINKS), 6));
        }
        assertThat(Libcoap.run(folder, libcoap.with("-b", "16").put(base + "/simulation", "illuminance=12345")))
                .isEqualTo("illuminance=12345");
        try (Program observer = new Program(folder, Map.of(), libcoap.observe(base + "/sensors/s/als"))) {
            Libcoap.awaitReadings(observer, 3);
        }
    }

    @Test
    void tcpIsOffByDefaultAndNeedsThePlainPort(@TempDir Path other) throws IOException {
        try (TestServer plain = new TestServer(other, TestServer.ONE_SENSOR)) {
            assertThatThrownBy(() -> plain.uri("coap+tcp")).hasMessageContaining("No value");
        }
        assertThatThrownBy(
                        () -> new TestServer(other, TestServer.ONE_SENSOR + Jar.ONE_KEY + "coap: {tcp: on, port: off}"))
                .hasMessageContaining("TCP is plain CoAP on the same port");
    }

    private static void awaitObservers(int count) {
        await().pollDelay(Duration.ZERO)
                .until(() -> udp.json("/status").get("observers").asInt() == count);
    }
}
