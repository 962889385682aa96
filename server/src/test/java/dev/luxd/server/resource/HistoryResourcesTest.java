package dev.luxd.server.resource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** History and daily light as a CoAP client sees them. */
class HistoryResourcesTest {
    private static final String YAML = """
            history: on
            timezone: asia/tokyo
            sensors: {s: {chip: vd6283, bus: simulated, interval: 50ms, flicker: off, light-source: Daylight}}
            simulation: {illuminance: 1000, modulation: 0}
            """;

    @TempDir
    Path folder;

    @Test
    void readingsComeBackInEveryFormatAlsoAfterARestart() throws IOException {
        try (TestServer server = new TestServer(folder, YAML)) {
            JsonNode frame = server.client().json("/sensors/s/als");
            assertThat(frame.path("ppfd").asDouble()).isCloseTo(18, withinPercentage(1));
            assertThat(frame.path("ppfd_error").asDouble()).isEqualTo(0.03);
        }
        try (TestServer server = new TestServer(folder, YAML.replace("illuminance: 1000", "unplugged: on"))) {
            RawClient client = server.client();
            JsonNode series = client.json("/sensors/s/history?from=2d&step=7d");
            assertThat(series.path("illuminance").path(0).asDouble()).isCloseTo(1000, withinPercentage(1));
            assertThat(series.path("units").path("ppfd").asText()).isEqualTo("umol/s/m2");
            assertThat(series.path("simulated").asBoolean()).isTrue();
            assertThat(client.ask(Packet.get("/sensors/s/history?from=2d&step=7d&fields=lux_hours")
                                    .with(Packet.ACCEPT, 0))
                            .text())
                    .matches("time,lux_hours,lower_bound,simulated\r\n\\S+T00:00:00\\+09:00,0\\.\\d+,true,true\r\n");
            assertThat(client.json("/sensors/s/today").has("coverage")).isTrue();
        }
    }

    @Test
    void aWrongQueryIsRefusedWithAdvice() throws IOException {
        try (TestServer server = new TestServer(folder, YAML)) {
            Packet answer = server.client().ask(Packet.get("/sensors/s/history?fields=ilumminance"));
            assertThat(answer.code() + " " + answer.text())
                    .isEqualTo("4.00 unknown field 'ilumminance'; did you mean 'illuminance'?");
        }
    }

    @Test
    void aFileThatCannotBeOpenedHoldsUpNothingElse() throws IOException {
        Files.createDirectories(folder.resolve("state/history.db"));
        try (TestServer server = new TestServer(folder, YAML)) {
            RawClient client = server.client();
            await().until(() -> client.json("/status").has("history_error"));
            assertThat(client.json("/sensors/s/als").has("illuminance")).isTrue();
            assertThat(client.ask(Packet.get("/sensors/s/history")).code()).isEqualTo("5.03");
        }
    }

    @Test
    void withoutTheSectionNothingIsRecorded() throws IOException {
        try (TestServer server = new TestServer(folder, YAML.replace("history: on", ""))) {
            assertThat(server.client().ask(Packet.get("/sensors/s/history")).code())
                    .isEqualTo("4.04");
        }
        assertThat(folder.resolve("state/history.db")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            history: on | history: {readings: 7}              | readings takes a time from 1h to 36500d
            history: on | history: {minutes: 1d}              | at least as long as readings
            asia/tokyo  | new york                            | did you mean 'America/New_York'?
            asia/tokyo  | UTC+9                               | use a name such as Europe/Berlin
            Daylight    | sunlight                            | did you mean 'daylight'?
            Daylight    | 0.0185                              | 1 to 1000
            """)
    void aMistakeInTheConfigurationIsNamed(String right, String wrong, String message) {
        assertThatThrownBy(() -> new TestServer(folder, YAML.replace(right, wrong)))
                .hasMessageContaining(message);
    }
}
