package dev.luxd.server.cli.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Packet;
import dev.luxd.server.ScriptedServer;
import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.daemon.Daemon;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WatchCommandTest {
    @TempDir
    Path folder;

    @Test
    void goesOnAfterARestartWithAndWithoutDtls() throws IOException {
        String dtls = "dtls: {clients: [{identity: a, psk: a-long-secret}]}\n";
        String options = "/simulation --pmax 1 --json";
        List<CommandRun> watches;
        CommandLineOverrides samePorts;
        try (TestServer before = new TestServer(folder, TestServer.ONE_SENSOR + dtls)) {
            watches = List.of(
                    new CommandRun("watch " + before.uri("coap") + options),
                    new CommandRun("watch --identity a --psk a-long-secret " + before.uri("coaps") + options));
            awaitInAll(watches, "\"modulation\":0,");
            samePorts = new CommandLineOverrides(
                    OptionalInt.of(before.uri("coap").getPort()),
                    OptionalInt.of(before.uri("coaps").getPort()),
                    OptionalInt.empty(),
                    Optional.of(folder.resolve("state")));
        }
        Path file = Files.writeString(
                folder.resolve("luxd.yaml"), TestServer.ONE_SENSOR.replace("modulation: 0", "modulation: 0.5") + dtls);
        Daemon after = Daemon.start(ConfigFile.read(file, samePorts), Optional.empty());
        try (after) {
            awaitInAll(watches, "\"modulation\":0.5,");
            watches.forEach(CommandRun::stop);
        }
    }

    @Test
    void waitsOutAFailedSensor() throws IOException {
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR)) {
            CommandRun watch = new CommandRun("watch --json " + server.uri("coap") + "/sensors/s/als");
            awaitInAll(List.of(watch), "illuminance");
            server.client().set("/simulation", "unplugged=on");
            awaitInAll(List.of(watch), "warning: 5.03");
            await().untilAsserted(() -> assertThat(watch.out()).containsPattern("\\{\"error\":\"5.03 .*\"time\":\\d+"));
            server.client().set("/simulation", "unplugged=off illuminance=1000000");
            awaitInAll(List.of(watch), "\"saturated\":true");
            watch.stop();
        }
    }

    @Test
    void marksAFailureInCsvAndLeavesOutRepeats() throws IOException {
        AtomicInteger asked = new AtomicInteger();
        try (ScriptedServer server = new ScriptedServer(request -> switch (asked.incrementAndGet()) {
            case 1 ->
                List.of(
                        notification(1, "7"),
                        notification(2, "7"),
                        notification(3, "8").with(Packet.MAX_AGE, 0));
            case 2, 3 -> List.of(ScriptedServer.answer("5.03", "=no chip").with(Packet.MAX_AGE, 0));
            default -> List.of(notification(1, "8"));
        })) {
            CommandRun watch = new CommandRun("watch --count 3 --csv --fields value,error " + server.uri());
            assertThat(watch.status()).as(watch.err()).isZero();
            assertThat(watch.out()).isEqualTo("value,error\n7,\n8,\n,5.03 service unavailable: =no chip\n8,\n");
        }
    }

    /** Repeated, since it depends on how the client's threads take turns. */
    @RepeatedTest(value = 20, failureThreshold = 1)
    void printsNotificationsThatComeInOneWriteWithTheFirstAnswer() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            CommandRun watch = new CommandRun(
                    "watch --count 3 --csv --fields value coap+tcp://127.0.0.1:" + server.getLocalPort() + "/a");
            try (Socket client = server.accept()) {
                byte[] token = tokenOfFirstRequest(client.getInputStream());
                String settings = "00e1";
                // A 2.05 with Observe, text/plain and a Max-Age of 255 s, up to its body of one byte.
                String head = "6%x45%s606021ffff"
                        .formatted(token.length, HexFormat.of().formatHex(token));
                client.getOutputStream()
                        .write(HexFormat.of().parseHex(settings + head + "37" + head + "38" + head + "39"));
                await().untilAsserted(() -> assertThat(watch.out()).isEqualTo("value\n7\n8\n9\n"));
            }
            assertThat(watch.status()).isZero();
        }
    }

    /** Skips the client's settings message. Both frames must be short enough for a header of one byte. */
    private static byte[] tokenOfFirstRequest(InputStream in) throws IOException {
        in.skipNBytes(1 + (in.read() >> 4));
        int tokenLength = in.read() & 0x0F;
        in.skipNBytes(1);
        return in.readNBytes(tokenLength);
    }

    @Test
    void waitsForAServerThatIsNotThereYetOnlyIfAsked() throws IOException {
        AtomicInteger asked = new AtomicInteger();
        try (ScriptedServer server = new ScriptedServer(
                request -> asked.incrementAndGet() <= 3 ? List.of() : List.of(notification(1, "7")))) {
            assertThat(CommandRun.failure("watch --timeout 300ms " + server.uri()))
                    .contains("timed out");
            CommandRun watch =
                    new CommandRun("watch --wait --count 1 --timeout 300ms --csv --fields value " + server.uri());
            assertThat(watch.status()).as(watch.err()).isZero();
            assertThat(watch.out()).isEqualTo("value\n7\n");
            assertThat(watch.err()).startsWith("warning: timed out").hasLineCount(1);
        }
    }

    @Test
    void saysOnceThatTheServerIsGoneAndKeepsTrying() throws IOException {
        AtomicInteger asked = new AtomicInteger();
        try (ScriptedServer server = new ScriptedServer(request -> switch (asked.incrementAndGet()) {
            case 1 -> List.of(ScriptedServer.answer("5.03", "busy").with(Packet.MAX_AGE, 0));
            case 2, 3 -> List.of();
            default -> List.of(ScriptedServer.answer("2.05", "7").with(Packet.OBSERVE, 1));
        })) {
            CommandRun watch = new CommandRun("watch --count 1 --timeout 1s " + server.uri());
            assertThat(watch.status()).as(watch.err()).isZero();
            assertThat(watch.out()).endsWith("  7\n");
            assertThat(watch.err()).matches("warning: 5.03 service unavailable: busy.*\nwarning: timed out.*\n");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            vd6283   | als       | illuminance cct duv x y saturated exposure simulated
            tsl4531  | als       | illuminance saturated exposure simulated
            apds9900 | als       | illuminance saturated exposure simulated
            apds9901 | als       | illuminance saturated exposure simulated
            apds9930 | als       | illuminance saturated exposure simulated
            apds9950 | als       | counts_clear light_level saturated counts_red counts_green counts_blue gain exposure simulated
            apds9960 | als       | counts_clear light_level saturated counts_red counts_green counts_blue gain exposure simulated
            apds9930 | proximity | proximity simulated
            vd6283   | gain      | gain_red gain_visible gain_blue gain_green gain_ir gain_clear
            """)
    void aLineOmitsCountsAndGainsOnlyFromALightReadingInLux(String chip, String resource, String names)
            throws IOException {
        String yaml = "sensors: {s: {chip: " + chip + ", bus: simulated}}\nsimulation: {modulation: 0}";
        try (TestServer server = new TestServer(folder, yaml)) {
            String line = CommandRun.ok("watch --count 1 " + server.uri("coap") + "/sensors/s/" + resource);
            assertThat(Stream.of(line.split("  ")).skip(1).map(field -> field.split(" ")[0]))
                    .containsExactly(names.split(" "));
        }
    }

    private static Packet notification(int sequence, String value) {
        return ScriptedServer.answer("2.05", value).with(Packet.OBSERVE, sequence);
    }

    private static void awaitInAll(List<CommandRun> watches, String text) {
        await().atMost(Duration.ofSeconds(60))
                .untilAsserted(() -> assertThat(watches)
                        .allSatisfy(
                                watch -> assertThat(watch.out() + watch.err()).contains(text)));
    }
}
