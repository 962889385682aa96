package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.resource.StandInResources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EchoTest {
    private static final String YAML = TestServer.ONE_SENSOR + Jar.ONE_KEY + "coap: {echo: on, tcp: on}";
    private static final Packet GET = Packet.get("/value");

    @TempDir
    Path folder;

    @Test
    void anUnverifiedSourceGetsAtMostThreeTimesItsBytesAndChangesNothing() throws IOException {
        List<byte[]> requests = List.of(
                HexFormat.of().parseHex("40010001"),
                HexFormat.of().parseHex("4001000190"),
                Packet.get("/.well-known/core").encode(),
                Packet.observe("/sensors/s/als").encode(),
                Packet.put("/simulation", "7").encode(),
                Packet.put("/simulation", " ".repeat(16)).with(Packet.BLOCK1, 8).encode(),
                Packet.get("/status").with(Packet.ECHO, new byte[6]).encode());
        Random random = new Random(1);
        try (TestServer server = new TestServer(folder, YAML)) {
            RawClient client = server.client();
            int answered = 0;
            for (int i = 0; i < 1000; i++) {
                byte[] request = requests.get(i % requests.size()).clone();
                if (i >= requests.size()) {
                    request[random.nextInt(request.length)] ^= (byte) (1 << random.nextInt(8));
                }
                client.send(request);
                // Whatever the request causes comes before the answer to this ping.
                client.send(HexFormat.of().parseHex("4000ffff"));
                int bytes = 0;
                for (Packet answer = client.receive();
                        answer.type() != Packet.RST || answer.id() != 0xFFFF;
                        answer = client.receive()) {
                    assertThat(answer.code()).isIn("4.01", "0.00");
                    assertThat(answer.type()).isNotEqualTo(Packet.CON);
                    bytes += answer.encode().length;
                    answered++;
                }
                assertThat(bytes).isLessThanOrEqualTo(3 * request.length);
            }
            assertThat(answered).isGreaterThan(500);
            assertThat(client.ask(withEcho(client, Packet.get("/status"))).code())
                    .isEqualTo("2.05");
            assertThat(client.json("/status").get("observers").asInt()).isZero();
            assertThat(client.json("/simulation").get("illuminance").asInt()).isEqualTo(500);
        }
    }

    @Test
    void aValueIsValidOnlyFromThePortThatItWasSentTo() throws IOException {
        try (TestServer server = new TestServer(folder, YAML)) {
            Packet repeated = withEcho(server.client(), Packet.get("/status"));
            assertThat(server.client().ask(repeated))
                    .extracting(Packet::code, Packet::text)
                    .containsExactly("4.01", "repeat with this Echo option");
        }
    }

    @Test
    void valuesAndVerificationsExpireButNotForAnObserver() throws IOException {
        StandInResources value = new StandInResources();
        try (FakeClockServer server = FakeClockServer.withEcho(value.published())) {
            value.publish("1");
            RawClient client = server.client;
            Packet late = withEcho(client, GET);
            server.advance(Duration.ofMinutes(2));
            assertThat(client.ask(late).code()).isEqualTo("4.01");

            Packet inTime = withEcho(client, GET);
            server.advance(Duration.ofMinutes(1));
            assertThat(client.ask(inTime).code()).isEqualTo("2.05");
            server.advance(Duration.ofSeconds(299));
            assertThat(client.ask(GET).code()).isEqualTo("2.05");
            server.advance(Duration.ofSeconds(1));

            client.ask(withEcho(client, Packet.observe("/value?c.pmin=3600")));
            server.advance(Duration.ofMinutes(10));
            assertThat(client.ask(GET).code()).isEqualTo("2.05");
        }
    }

    @Test
    void libcoapAndTheBuiltInClientAnswerTheChallenge() throws Exception {
        Libcoap libcoap = Libcoap.plain();
        try (TestServer server = new TestServer(folder, YAML)) {
            String base = server.uri("coap").toString();
            assertThat(Libcoap.run(folder, libcoap.get(base + "/.well-known/core")))
                    .contains("</sensors>", "</simulation>");
            assertThat(Libcoap.run(folder, libcoap.put(base + "/simulation", "7")))
                    .isEqualTo("7");
            try (Program observer = new Program(folder, Map.of(), libcoap.observe(base + "/sensors/s/als"))) {
                Libcoap.awaitReadings(observer, 3);
            }
            assertThat(CommandRun.ok("discover " + base)).contains("/simulation");
            assertThat(CommandRun.ok("watch " + base + "/sensors/s/als --count 2 --json"))
                    .hasLineCount(2);
        }
    }

    @Test
    void tcpAndDtlsNeedNoChallenge() throws Exception {
        try (TestServer server = new TestServer(folder, YAML);
                RawTcpClient tcp = new RawTcpClient(server.address("coap+tcp"));
                SecureClient dtls = SecureClient.shared(server.address("coaps"), "admin", Keys.ADMIN)) {
            assertThat(tcp.send(RawTcpClient.CSM).ask(Packet.get("/status")).code())
                    .isEqualTo("2.05");
            assertThat(dtls.ask(Packet.get("/status")).code()).isEqualTo("2.05");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sources: anybody            | 1
            sources: [100.64.0.0/10]    | 1
            sources: anybody, echo: on  | 0
            sources: anybody, echo: off | 0
            sources: local              | 0
            """)
    void widerSourcesDrawAdviceUntilEchoIsDecided(String keys, int warnings) throws IOException {
        Path file = Files.writeString(folder.resolve("a.yaml"), TestServer.ONE_SENSOR + "coap: {" + keys + "}");
        assertThat(ConfigFile.read(file, CommandLineOverrides.NONE).warnings())
                .hasSize(warnings)
                .allMatch(warning -> warning.contains("echo: on"));
    }

    /** Sends the request, and gives it with the Echo option of the challenge that it must get. */
    private static Packet withEcho(RawClient client, Packet request) {
        Packet challenge = client.ask(request);
        assertThat(challenge.code()).isEqualTo("4.01");
        return request.with(Packet.ECHO, challenge.option(Packet.ECHO).orElseThrow());
    }
}
