package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.server.TestServer;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.daemon.Daemon;
import dev.luxd.server.web.Http.Answer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebServiceTest {
    static final String WITH_WEB =
            TestServer.ONE_SENSOR + "web: {hosts: [Lab.example, 'http://pasted.example:8683/']}\n";

    @TempDir
    static Path shared;

    private static TestServer server;
    private static URI web;

    @BeforeAll
    static void start() throws IOException {
        server = new TestServer(shared, WITH_WEB);
        web = server.uri("http");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void servesThePageAndAllThatItNames() throws IOException {
        Answer page = Http.get(web, "/");
        assertThat(page.head()).contains("text/html", "default-src 'none'", "frame-ancestors 'none'", "nosniff");
        List<String> files = Pattern.compile("(?:src|href)=\"([^\"]+\\.[^\"]+)\"")
                .matcher(page.body())
                .results()
                .map(found -> found.group(1))
                .toList();
        assertThat(files).contains("main.js", "uPlot.iife.min.js");
        for (String file : files) {
            assertThat(Http.get(web, "/" + file).status()).as(file).isEqualTo(200);
        }
        assertThat(Http.ask(web, "HEAD /", ""))
                .extracting(Answer::status, Answer::body)
                .containsExactly(200, "");
    }

    @ParameterizedTest
    @CsvSource({
        "GET /HttpRouter.class, 404",
        "GET /../web/main.js, 404",
        "GET /missing.js, 404",
        "GET /sensors/s/trace, 404",
        "PUT /api/v1/sensors/s/trace, 405",
        "PUT /api/v1/, 405",
        "PUT /api/simulation, 400",
        "POST /api/simulation, 405",
        "OPTIONS /api/simulation, 405",
        "GET /api/v1/sensors?rt=100%, 400",
        "GET /%zz, 400",
        "DELETE /, 405"
    })
    void servesNothingElse(String request, int status) throws IOException {
        assertThat(Http.ask(web, request, "").status()).isEqualTo(status);
    }

    @ParameterizedTest
    @CsvSource({
        "localhost, 200",
        "LOCALHOST.:8683, 200",
        "127.0.0.1:9000, 200",
        "[::1]:8683, 200",
        "lab.example:8683, 200",
        "pasted.example, 200",
        "other.example, 403",
        "localhost.other.example, 403",
        "127.0.0.1.other.example:8683, 403",
        "other.lab.example, 403"
    })
    void answersOnlyToItsOwnNames(String host, int status) throws IOException {
        assertThat(Http.get(web, "/", "Host: " + host).status()).isEqualTo(status);
    }

    @Test
    void answersToTheMachinesNameWithoutBeingToldIt() throws IOException {
        String name =
                Files.readString(Path.of("/proc/sys/kernel/hostname")).strip().split("\\.", 2)[0];
        assertThat(Http.get(web, "/", "Host: " + name + ".local:8683").status()).isEqualTo(200);
    }

    @Test
    void aConnectionTakesRequestsUntilABodyIsLeftUnread() throws IOException {
        String put = " HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 11\r\n\r\nproximity=0";
        try (Http http = new Http(web)) {
            http.send("HEAD / HTTP/1.1\r\n\r\n" + "PUT /api/v1/simulation" + put + "PUT /nowhere" + put
                    + "GET / HTTP/1.1\r\n\r\n");
            assertThat(Pattern.compile("HTTP/1.1 (\\d+)")
                            .matcher(http.rest())
                            .results()
                            .map(found -> found.group(1)))
                    .containsExactly("200", "100", "200", "405");
        }
    }

    @Test
    void whatIsNoRequestIsToldSo() throws IOException {
        assertThat(Http.ask(web, "hello", "").status()).isEqualTo(400);
        assertThat(Http.get(web, "/", "Content-Length: many").status()).isEqualTo(400);
        String large = "Cookie: " + "x".repeat(30_000);
        assertThat(Http.get(web, "/", large).status()).isEqualTo(200);
        assertThat(Http.get(web, "/", large, large, large).status()).isEqualTo(431);
    }

    @ParameterizedTest
    @CsvSource({
        "http://lab.example:80, 3000, 200",
        "https://lab.example:80, 3100, 200",
        "http://lab.example:81, 3200, 403",
        "http://other.example:80, 3300, 403",
        "null, 3400, 403"
    })
    void onlyItsOwnPageWrites(String origin, int cct, int status) throws IOException {
        String[] headers = {"Host: lab.example:80", "Origin: " + origin, "Content-Type: application/json"};
        assertThat(Http.ask(web, "PUT /api/simulation", "{\"cct\":" + cct + "}", headers)
                        .status())
                .isEqualTo(status);
        assertThat(server.client().json("/simulation").get("cct").asInt() == cct)
                .isEqualTo(status == 200);
    }

    @Test
    void aWriteGivesTheAppliedValueAndABadOneChangesNothing() throws IOException {
        assertThat(Http.put(web, "/sensors/s/exposure", "{\"exposure\":\"10 ms\"}")
                        .body())
                .isEqualTo("{\"exposure\":0.0096}");
        Answer refused = Http.put(web, "/sensors/s/settings", "{\"gain\":5,\"exposure\":100}");
        assertThat(refused.status()).isEqualTo(400);
        assertThat(refused.body()).contains("did you mean 100ms?");
        assertThat(Http.put(web, "/sensors/s/settings", "{\"exposure\"").status())
                .isEqualTo(400);
        assertThat(server.client().json("/sensors/s/exposure").get("exposure").asDouble())
                .isEqualTo(0.0096);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLargeBodyIsRefusedBeforeItHasCome(boolean chunked) throws IOException {
        try (Http http = new Http(web)) {
            http.send("PUT /api/simulation HTTP/1.1\r\nContent-Type: application/json\r\n")
                    .send(
                            chunked
                                    ? "Transfer-Encoding: chunked\r\n\r\n2000\r\n" + " ".repeat(5000)
                                    : "Content-Length: 4097\r\n\r\n");
            assertThat(http.line()).contains("413");
        }
    }

    @Test
    void eventsDescribeTheSensorsAndCarryTheirFrames() throws IOException {
        try (Http events = Http.events(web)) {
            JsonNode outline = events.event("\"forms\"");
            assertThat(outline.get("readOnly").asBoolean()).isFalse();
            assertThat(outline.at("/sensors/0/simulated").asBoolean()).isTrue();
            assertThat(outline.get("forms").get("/sensors/s/gain/red").at("/0/steps"))
                    .hasSize(15);
            JsonNode frame = events.event("/sensors/s/als", "illuminance");
            assertThat(frame.at("/values/illuminance").asDouble()).isCloseTo(500, withinPercentage(5));
            assertThat(frame.get("fullScale").asDouble())
                    .isGreaterThan(frame.at("/values/counts_red").asDouble());
        }
    }

    @Test
    void theWriteRuleHolds(@TempDir Path folder) throws IOException {
        try (TestServer locked = new TestServer(folder, WITH_WEB + "coap: {write: nobody}\n");
                Http events = Http.events(locked.uri("http"))) {
            assertThat(events.event("\"forms\"").get("readOnly").asBoolean()).isTrue();
            assertThat(Http.put(locked.uri("http"), "/simulation", "{\"cct\":3000}")
                            .status())
                    .isEqualTo(403);
            assertThat(locked.client().json("/simulation").get("cct").asInt()).isEqualTo(4000);
        }
    }

    @Test
    void aTakenPortStopsTheStart(@TempDir Path folder) throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            Path file = Files.writeString(folder.resolve("luxd.yaml"), TestServer.ONE_SENSOR);
            CommandLineOverrides ports = new CommandLineOverrides(
                    OptionalInt.of(0), OptionalInt.empty(), OptionalInt.of(taken.getLocalPort()), Optional.of(folder));
            assertThatThrownBy(() -> Daemon.start(ConfigFile.read(file, ports), Optional.empty())
                            .close())
                    .hasMessageContainingAll("cannot listen on http://127.0.0.1:" + taken.getLocalPort(), "--web-port");
        }
    }
}
