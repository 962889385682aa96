package dev.luxd.server.cli.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The client commands against luxd. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ClientCommandsTest {
    private Path folder;
    private TestServer server;
    private String plain;
    private String secure;

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        folder = temporary;
        CommandRun.ok("keygen admin --dir " + folder);
        CommandRun.ok("keygen panel --rpk --dir " + folder);
        CommandRun.ok("keygen stranger --rpk --dir " + folder);
        server = new TestServer(folder, """
                sensors:
                  s: {chip: vd6283, bus: simulated, interval: 50ms, flicker: off}
                  f: {chip: vd6283, bus: simulated, flicker: {every: 1h}}
                simulation: {illuminance: 500, modulation: 0.1}
                coap: {message-size: 200}
                dtls:
                  key: server.key
                  clients:
                    - {identity: admin, psk-file: admin.key, role: write}
                    - {identity: guest, psk: a-guest-secret}
                    - {identity: panel, public-key: panel.pub}
                """);
        plain = server.uri("coap").toString();
        secure = server.uri("coaps").toString();
    }

    @AfterAll
    void stop() {
        server.close();
        assertThat(Path.of("Californium3.properties")).doesNotExist();
    }

    @Test
    void aPlotAsCsvHasARowForEachPoint() throws IOException {
        String waveform = CommandRun.ok("get --csv " + plain + "/sensors/f/flicker/waveform");
        assertThat(waveform).startsWith("time,level,simulated\n0,");
        assertThat(waveform.lines().skip(1))
                .hasSizeGreaterThan(100)
                .allMatch(row -> row.matches("[\\d.]+,[\\d.]+,true"));
        assertThat(CommandRun.ok("get --csv " + plain + "/sensors/f/flicker/spectrum"))
                .startsWith("frequency,amplitude,bandwidth,source,simulated\n0,");

        Path saved = Files.writeString(folder.resolve("waveform.csv"), waveform);
        JsonNode figures = new ObjectMapper().readTree(CommandRun.ok("flicker --json " + saved));
        assertThat(figures.path("frequency").asDouble()).isCloseTo(100, within(1.0));
        assertThat(figures.path("modulation").asDouble()).isCloseTo(0.1, within(0.01));
    }

    @Test
    void getPrintsUnitsForPeople() {
        assertThat(CommandRun.ok("get " + plain + "/sensors/s/als"))
                .containsPattern("(?m)^illuminance +[\\d.]+ lx$")
                .containsPattern("(?m)^cct +[\\d.]+ K$")
                .containsPattern("(?m)^simulated +true$")
                .containsPattern("(?m)^time +\\d{4}-\\d\\d-\\d\\d ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/sensors/f/flicker", "/sensors/f/flicker/waveform", "/sensors/f", "/simulation"})
    void jsonIsWhatTheServerWouldSend(String path) throws IOException {
        String printed = CommandRun.ok("get --json " + plain + path);
        assertThat(printed.strip())
                .isEqualTo(server.client().whole(Packet.get(path).with(Packet.ACCEPT, 50), 3));
    }

    @Test
    void setTakesAValueOrPairsAndPrintsWhatWasApplied() throws IOException {
        assertThat(CommandRun.ok("set " + plain + "/sensors/s/exposure 50 ms")).isEqualTo("exposure  0.0496 s\n");
        assertThat(CommandRun.ok(
                        "set " + plain + "/sensors/s/settings auto=on interval=60ms --csv --fields interval,auto"))
                .isEqualTo("interval,auto\n0.06,true\n");
        assertThat(server.client().json("/sensors/s/interval").path("interval").asDouble())
                .isEqualTo(0.06);
    }

    @ParameterizedTest
    @CsvSource({
        "on, gain/red 5, true",
        "on, gain 5, true",
        "on, settings gain_red=5, true",
        "on, settings gain=5 auto=off, false",
        "on, auto off, false",
        "on, interval 50ms, false",
        "off, gain 5, false"
    })
    void setWarnsWhenItTurnsRangingOffAsASideEffect(String before, String change, boolean warns) {
        CommandRun.ok("set " + plain + "/sensors/s/auto " + before);
        CommandRun set = new CommandRun("set " + plain + "/sensors/s/" + change);
        assertThat(set.status()).as(set.err()).isZero();
        CommandRun.ok("set " + plain + "/sensors/s/auto on");
        assertThat(set.err().contains("ranging is now off")).isEqualTo(warns);
    }

    @Test
    void aRefusalIsOneLine() {
        assertThat(CommandRun.failure("set " + plain + "/sensors/s/exposure 100"))
                .startsWith("luxd: 4.00 bad request: ")
                .contains("did you mean 100ms?");
        assertThat(CommandRun.failure("get " + plain + "/sensors/s/al")).contains("4.04 not found", "/sensors/s/als");
        assertThat(CommandRun.failure("watch " + plain + "/sensors/s/als --st 0"))
                .contains("4.00", "c.st");
        assertThat(CommandRun.failure("watch " + plain + "/status")).contains("cannot be observed");
        assertThat(CommandRun.failure("discover " + plain + "/status")).contains("not a list of links");
        assertThat(CommandRun.failure("set " + secure + "/sensors/s/auto on --identity guest --psk a-guest-secret"))
                .contains("4.03 forbidden");
    }

    @Test
    void everyKindOfKeyGetsIn() {
        String get = "get --fields chip " + secure.replace("coaps://", "") + "/sensors/s ";
        String hex = HexFormat.of().formatHex("a-guest-secret".getBytes(UTF_8));
        assertThat(Stream.of(
                        "--psk-file " + folder.resolve("admin.key"),
                        "--identity guest --psk-hex " + hex,
                        pair("panel", "server")))
                .allSatisfy(key -> assertThat(CommandRun.ok(get + key)).isEqualTo("chip  vd6283\n"));
    }

    @Test
    void aWrongKeyIsNamedAsTheCause() {
        String get = "get " + secure + "/sensors/s ";
        CommandRun unknown = new CommandRun(get + "--timeout 3s --identity nobody --psk a-guest-secret");
        assertThat(CommandRun.failure(get + "--timeout 3s --identity guest --psk not-the-secret"))
                .contains("the key or the identity 'guest' is probably wrong")
                .doesNotContain("not-the-secret");
        assertThat(unknown.status()).isEqualTo(CommandRun.FAILED);
        assertThat(unknown.err()).contains("the key or the identity 'nobody' is probably wrong");
        assertThat(CommandRun.failure(get + pair("stranger", "server"))).contains("does not accept this key");
        assertThat(CommandRun.failure(get + pair("panel", "stranger"))).contains("public key is not the expected one");
    }

    @Test
    void discoverListsEveryLinkOrThoseAskedFor() throws IOException {
        int links = LinkFormat.parseStrict(server.client().whole(Packet.get("/.well-known/core"), 3))
                .size();
        assertThat(CommandRun.ok("discover " + plain))
                .hasLineCount(1 + links)
                .containsPattern(plain + "/sensors/s/als +luxd.als +core.s +110 112 50 60 0 +true +Light\n");
        assertThat(CommandRun.ok("discover " + plain + " --filter rt=luxd.flicker --json"))
                .isEqualTo(
                        "[{\"uri\":\"" + plain + "/sensors/f/flicker\",\"rt\":[\"luxd.flicker\"],\"if\":[\"core.s\"],"
                                + "\"ct\":[110,112,50,60,0],\"obs\":true,\"title\":\"Flicker\"}]\n");
    }

    @Test
    void watchEndsAfterItsCountAndDeregisters() throws IOException {
        List<String> rows = CommandRun.ok("watch " + plain + "/sensors/s/als --count 3 --csv --fields time,cct")
                .lines()
                .toList();
        assertThat(rows).hasSize(4).doesNotHaveDuplicates().startsWith("time,cct");
        assertThat(rows.get(3)).matches("\\d{10}[.\\d]*,[\\d.]+");
        assertThat(CommandRun.ok("watch " + plain + "/sensors/s/als --count 1"))
                .matches("[\\d:.]{12}  illuminance [\\d.]+ lx  cct .*\n")
                .doesNotContain("counts_");
        RawClient client = server.client();
        await().until(() -> client.json("/status").path("observers").asInt() == 0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            get http://localhost/a | is not a URI
            get coaps://localhost/a --psk x | --identity
            get coap://localhost/a --psk x | use coaps://
            get /a --key k | go together
            get /a --psk x --psk-hex 00 | only one of
            get /a --psk-hex 0g | hex digits
            get /a --json --csv | either --json or --csv
            get /a --timeout 0 | --timeout
            set /a | VALUE
            wach /a | did you mean 'watch'
            watch /a --count 0 | whole number from 1
            calibrate /status --lux 5 | Name one sensor
            calibrate /sensors/s --lux NaN | --lux
            """)
    void wrongUsageIsExplained(String line, String advice) {
        CommandRun run = new CommandRun(line);
        assertThat(run.status()).isEqualTo(CommandRun.USAGE);
        assertThat(run.err()).contains(advice, "--help").hasLineCount(2);
    }

    private String pair(String own, String theirs) {
        return "--key " + folder.resolve(own + ".key") + " --server-key " + folder.resolve(theirs + ".pub");
    }
}
