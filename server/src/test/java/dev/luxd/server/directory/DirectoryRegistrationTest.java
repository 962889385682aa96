package dev.luxd.server.directory;

import static dev.luxd.server.ScriptedServer.answer;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import dev.luxd.server.ScriptedServer;
import dev.luxd.server.TestServer;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.net.Addresses;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against a directory of raw datagrams. Steps are taken by the test, so only a time-out takes time. */
class DirectoryRegistrationTest {
    private static final int LOCATION_PATH = 8;
    private static final int ECHO = 252;
    private static final List<Link> LINKS = IntStream.range(0, 60)
            .mapToObj(n -> Link.to("/sensors/" + n).with("rt", "luxd.sensor"))
            .toList();
    private static final String DISCOVER = "GET /.well-known/core?rt=core.rd";
    private static final String REGISTER = "POST /dir/in?ep=lab&lt=300&base=coap://127.0.0.1:7";
    private static final String REFRESH = "POST /held/1";

    @TempDir
    Path folder;

    private final List<String> log = new ArrayList<>();
    private final AtomicReference<List<URI>> bound = new AtomicReference<>(List.of(URI.create("coap://127.0.0.1:7")));
    /** What the next requests get in place of the proper answer. */
    private final Queue<List<Packet>> mishaps = new ConcurrentLinkedQueue<>();

    private final StringBuffer body = new StringBuffer();
    private volatile boolean wantsEcho;
    private ScriptedServer directory;

    @BeforeEach
    void start() throws IOException {
        directory = new ScriptedServer(request -> mishaps.isEmpty() ? List.of(proper(request)) : mishaps.remove());
    }

    @AfterEach
    void stop() {
        directory.close();
    }

    @Test
    void discoversRegistersRefreshesAndLeaves() throws Exception {
        DirectoryClient client = client("directory: " + directory.uri());
        assertThat(List.of(client.registerOrRefresh(), client.registerOrRefresh(), client.registerOrRefresh()))
                .containsOnly(Duration.ofSeconds(150));
        client.deregister();
        assertThat(asked()).containsExactly(DISCOVER, REGISTER, REFRESH, REFRESH, "DELETE /held/1");
        assertThat(body).hasToString(LinkFormat.encode(LINKS));
        assertThat(directory.requests())
                .allSatisfy(request ->
                        assertThat(request.number(Packet.FORMAT)).isEqualTo(request.payload().length > 0 ? 40 : -1));
        assertThat(log)
                .containsExactly(
                        "INFO lists this server as lab at coap://127.0.0.1:7", "INFO no longer lists this server");
    }

    @Test
    void takesItsPathSectorAndBaseFromTheConfiguration() throws Exception {
        client("directory: {uri: '" + directory.uri()
                        + "/dir/in', lifetime: 1h, sector: top, base: 'coaps://pi.example'}")
                .registerOrRefresh();
        assertThat(asked()).containsExactly("POST /dir/in?ep=lab&lt=3600&base=coaps://pi.example&d=top");
    }

    @Test
    void registersAgainWhenTheDirectoryHasRestarted() throws Exception {
        DirectoryClient client = registered();
        mishaps.add(List.of(answer("4.04", "")));
        client.registerOrRefresh();
        assertThat(asked()).containsExactly(DISCOVER, REGISTER, REFRESH, DISCOVER, REGISTER);
        assertThat(log).hasSize(3).element(1).isEqualTo("INFO has forgotten this server");
    }

    @Test
    void registersAgainWhenARefreshGoesUnanswered() throws Exception {
        DirectoryClient client = client("directory: {uri: '" + directory.uri() + "/dir/in', lifetime: 8s}");
        client.registerOrRefresh();
        mishaps.add(List.of());
        assertThat(client.registerOrRefresh()).isEqualTo(Duration.ofSeconds(4));
        String register = REGISTER.replace("300", "8");
        assertThat(asked()).containsExactly(register, REFRESH, register);
    }

    @Test
    void echoesAndKeepsToTheMessageSize() throws Exception {
        wantsEcho = true;
        DirectoryClient client = client("directory: " + directory.uri() + "\ncoap: {message-size: 200}");
        client.registerOrRefresh();
        client.registerOrRefresh();
        client.deregister();
        assertThat(body).hasToString(LinkFormat.encode(LINKS));
        assertThat(log).hasSize(2).allMatch(line -> line.startsWith("INFO"));
        assertThat(asked()).endsWith(REFRESH, REFRESH, "DELETE /held/1", "DELETE /held/1");
        assertThat(directory.requests()).allMatch(request -> request.encode().length <= 200);
    }

    @Test
    void waitsForMaxAgeIfTheLifetimeAllows() throws Exception {
        DirectoryClient client = registered();
        mishaps.add(List.of(answer("5.03", "").with(Packet.MAX_AGE, 17)));
        assertThat(client.registerOrRefresh()).isEqualTo(Duration.ofSeconds(17));
        mishaps.add(List.of(answer("5.03", "").with(Packet.MAX_AGE, 301)));
        mishaps.add(List.of(answer("5.03", "").with(Packet.MAX_AGE, 0)));
        assertThat(client.registerOrRefresh()).isEqualTo(Duration.ofSeconds(1));
        assertThat(asked()).containsExactly(DISCOVER, REGISTER, REFRESH, REFRESH, DISCOVER);
    }

    @Test
    void backsOffAndLogsAFailureOnce() throws Exception {
        DirectoryClient client = client("directory: " + directory.uri());
        for (long seconds : List.of(1, 2, 4, 8, 16, 32, 60, 60)) {
            mishaps.add(List.of(answer("4.03", "go\naway")));
            assertThat(client.registerOrRefresh().toMillis()).isBetween(750 * seconds, 1000 * seconds);
        }
        client.registerOrRefresh();
        assertThat(log)
                .hasSize(2)
                .first()
                .isEqualTo("WARN has not taken the registration: 4.03 forbidden: go?away; trying again");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            </x>;rt=core.rd-lookup-ep | no resource of the type core.rd
            <coaps://127.0.0.1/rd>;rt=core.rd | over plain CoAP
            <unclosed | its links cannot be read
            """)
    void saysWhatIsWrongWithADirectory(String links, String message) throws Exception {
        mishaps.add(List.of(answer("2.05", links)));
        client("directory: " + directory.uri()).registerOrRefresh();
        assertThat(log).singleElement().asString().startsWith("WARN").contains(message);
    }

    @Test
    void followsAChangeOfAddressByItself() throws Exception {
        DirectoryRegistration registration =
                DirectoryRegistration.start(configuration("directory: " + directory.uri()), LINKS, bound::get);
        try (registration) {
            await().until(() -> body.toString().equals(LinkFormat.encode(LINKS)));
            bound.set(List.of(URI.create("coaps://127.0.0.2:8")));
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> asked().contains("POST /dir/in?ep=lab&lt=300&base=coaps://127.0.0.2:8"));
        }
    }

    @Test
    void theServerEntersItsOwnLinksAndRemovesThem() throws Exception {
        try (TestServer server = new TestServer(
                folder, TestServer.ONE_SENSOR + "directory: {uri: '" + directory.uri() + "', lifetime: 2s}")) {
            await().atMost(Duration.ofSeconds(30)).until(() -> asked().contains(REFRESH));
            assertThat(asked()).contains("POST /dir/in?ep=lab&lt=2&base=" + server.uri("coap"));
            assertThat(body).startsWith(server.client().whole(Packet.get("/.well-known/core"), 6));
        }
        await().until(() -> asked().contains("DELETE /held/1"));
    }

    @Test
    void aSilentDirectoryHoldsUpNeitherStartNorStop() throws Exception {
        mishaps.add(List.of());
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR + "directory: " + directory.uri())) {
            await().until(() -> !asked().isEmpty());
            assertThat(server.client().json("/sensors/s").path("status").asText())
                    .isEqualTo("ok");
        }
        assertThat(asked()).containsExactly(DISCOVER);
    }

    /** It has no refresh, and in 4.3.1 aborts on a DELETE, so removal is not tried here. */
    @Test
    void registersWithLibcoapsDirectory() throws Exception {
        Program.need("coap-rd-notls");
        InetSocketAddress address;
        try (DatagramSocket free = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0))) {
            address = (InetSocketAddress) free.getLocalSocketAddress();
        }
        try (Program libcoap = new Program(
                        folder,
                        Map.of(),
                        List.of("coap-rd-notls", "-v", "7", "-A", "127.0.0.1", "-p", "" + address.getPort()));
                RawClient client = new RawClient(address)) {
            libcoap.awaitOutput("created UDP");
            Supplier<String> listed =
                    () -> client.ask(Packet.get("/.well-known/core")).text();
            DirectoryClient directoryClient = client("directory: " + Addresses.uri("coap", address));
            assertThat(listed.get()).doesNotContain("</rd/");
            assertThat(List.of(directoryClient.registerOrRefresh(), directoryClient.registerOrRefresh()))
                    .containsOnly(Duration.ofSeconds(150));
            assertThat(listed.get()).contains("</rd/");
            assertThat(log).singleElement().asString().startsWith("INFO lists this server");
        }
    }

    private Packet proper(Packet request) {
        long block = request.number(Packet.BLOCK1);
        byte[] echo = "0123456789".repeat(4).getBytes(UTF_8);
        if (wantsEcho && block < 16 && !Arrays.equals(request.option(ECHO).orElse(null), echo)) {
            return answer("4.01", "").with(ECHO, echo);
        } else if (ScriptedServer.line(request).equals(DISCOVER)) {
            return answer("2.05", "</find>;rt=core.rd-lookup-ep,<" + directory.uri() + "/dir/in>;rt=\"x core.rd\"")
                    .with(Packet.FORMAT, 40);
        } else if (block < 0) {
            return answer(request.rawCode() == 4 ? "2.02" : "2.04", "");
        }
        body.append(request.text());
        Packet created =
                answer("2.01", "").with(LOCATION_PATH, "held".getBytes(UTF_8)).with(LOCATION_PATH, "1".getBytes(UTF_8));
        return ((block & 8) == 0 ? created : answer("2.31", "")).with(Packet.BLOCK1, block);
    }

    /** The requests, with one line for all blocks of a body. */
    private List<String> asked() {
        return directory.requests().stream()
                .filter(request -> request.number(Packet.BLOCK1) < 16)
                .map(ScriptedServer::line)
                .toList();
    }

    private DirectoryClient registered() throws Exception {
        DirectoryClient client = client("directory: " + directory.uri());
        client.registerOrRefresh();
        return client;
    }

    private DirectoryClient client(String yaml) throws IOException {
        return new DirectoryClient(
                configuration(yaml),
                LINKS,
                bound::get,
                (level, line) -> log.add(level + line.replaceFirst("the directory \\S+", "")));
    }

    private Configuration configuration(String yaml) throws IOException {
        return ConfigFile.read(
                Files.writeString(folder.resolve("luxd.yaml"), TestServer.ONE_SENSOR + yaml),
                CommandLineOverrides.NONE);
    }
}
