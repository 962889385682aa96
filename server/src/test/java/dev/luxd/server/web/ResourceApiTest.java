package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResourceApiTest {
    private static final String SENSOR = "/api/v1/sensors/s";
    private static final String YAML = TestServer.ONE_SENSOR + "web: {}\nhistory: {}\n";

    @TempDir
    Path folder;

    private TestServer server;
    private URI web;

    @BeforeEach
    void start() throws IOException {
        server = new TestServer(folder, YAML);
        web = server.uri("http");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void everyListedResourceCanBeRead() throws IOException {
        JsonNode resources = json("/api/v1/").path("resources");
        assertThat(resources.findValuesAsText("path")).contains("/sensors/s/als", "/sensors/s/history", "/status");
        for (String path : resources.findValuesAsText("path")) {
            assertThat(Http.get(web, "/api/v1" + path).status()).as(path).isEqualTo(200);
        }
        assertThat(json(SENSOR + "/als").path("illuminance").asDouble()).isCloseTo(500, withinPercentage(2));
        assertThat(json("/api/v1/sensors").findValuesAsText("path")).containsExactly("/sensors/s");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            application/json                  | {"interval": 0.25}
            application/json                  | 0.25
            application/x-www-form-urlencoded | {"interval": "250ms"}
            application/x-www-form-urlencoded | interval=250ms
            application/x-www-form-urlencoded | interval=250+ms
            application/x-www-form-urlencoded | interval=0%2E25
            application/x-www-form-urlencoded | interval=2.5e+2ms
            application/x-www-form-urlencoded | "250ms"
            application/x-www-form-urlencoded | \uFEFF{"interval": 0.25}
            application/senml+json            | [{"n": "interval", "v": 0.25}]
            text/plain                        | 250ms
            """)
    void aPutChangesASetting(String type, String body) throws IOException {
        assertThat(Http.ask(web, "PUT " + SENSOR + "/interval", body, "Content-Type: " + type)
                        .body())
                .isEqualTo("{\"interval\":0.25}");
        assertThat(server.client().json("/sensors/s/interval").path("interval").asDouble())
                .isEqualTo(0.25);
    }

    @Test
    void aPostMeasuresFlickerForThoseWhoMayWrite(@TempDir Path other) throws IOException {
        String yaml = """
                simulation: {illuminance: 0}
                sensors: {s: {chip: vd6283, bus: simulated, interval: 200ms}}
                web: {}
                """;
        try (TestServer dark = new TestServer(other, yaml)) {
            URI uri = dark.uri("http");
            String post = "POST " + SENSOR + "/flicker";
            assertThat(Http.ask(uri, post, "", "Origin: http://other.example").status())
                    .isEqualTo(403);
            assertThat(Http.ask(uri, post, "every=5s").status()).isEqualTo(400);
            assertThat(Http.ask(uri, "POST " + SENSOR + "/als", "").status()).isEqualTo(405);
            assertThat(Http.ask(uri, post, "{}").body()).contains("\"reason\":\"dark\"");
        }
        try (TestServer readOnly = new TestServer(other, yaml + "coap: {write: nobody}")) {
            assertThat(Http.ask(readOnly.uri("http"), "POST " + SENSOR + "/flicker", "")
                            .status())
                    .isEqualTo(403);
        }
    }

    @Test
    void historyComesAsJsonOrCsv() throws IOException {
        String query = SENSOR + "/history?from=2026-01-01T00:00%2B01:00&to=2026-01-01T00:02+01:00&step=1min";
        assertThat(json(query + "&format=json").path("illuminance").toString()).isEqualTo("[null,null]");
        for (Http.Answer csv :
                List.of(Http.get(web, query + "&format=CSV"), Http.get(web, query, "Accept: text/csv"))) {
            assertThat(csv.head()).containsIgnoringCase("content-type: text/csv");
            assertThat(csv.body().lines())
                    .hasSize(3)
                    .first()
                    .asString()
                    .startsWith("time,illuminance,illuminance_min,");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET /alz                  | 404 | did you mean /sensors/s/als?
            GET /nothing/like/it      | 404 | see /api/v1/
            GET /history?format=xml   | 400 | json or csv
            PUT /als                  | 405 | use GET or HEAD
            GET /als?format=csv       | 406 | only a history
            GET /history?step=1ms     | 400 | whole seconds
            PUT /interval             | 400 | interval takes
            """)
    void aWrongRequestIsToldWhy(String request, int status, String message) throws IOException {
        Http.Answer answer = Http.ask(web, request.replace(" ", " " + SENSOR), "");
        assertThat(answer.status()).isEqualTo(status);
        assertThat(answer.body()).contains(message);
    }

    @Test
    void theRuleForWritingCoversSettingsAndTheTrace() throws IOException {
        server.close();
        server = new TestServer(folder, YAML + "coap: {write: nobody}");
        web = server.uri("http");
        assertThat(Http.put(web, "/sensors/s/interval", "1").status()).isEqualTo(403);
        assertThat(Http.get(web, SENSOR + "/trace").status()).isEqualTo(403);
    }

    private JsonNode json(String path) throws IOException {
        return new ObjectMapper().readTree(Http.get(web, path).body());
    }
}
