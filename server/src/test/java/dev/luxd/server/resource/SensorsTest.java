package dev.luxd.server.resource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Field;
import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SensorsTest {
    @TempDir
    Path folder;

    @Test
    void everyChipIsServedAlikeAndKeepsItsSettings() throws IOException {
        String yaml = "name: " + "n".repeat(63) + "\nsensors:\n"
                + Chips.all().stream()
                        .map(chip -> "  %s: {chip: %s, bus: simulated}\n".formatted(id(chip), chip.name()))
                        .collect(Collectors.joining());
        Map<Chip, String> applied = new HashMap<>();
        try (TestServer server = new TestServer(folder, yaml)) {
            RawClient client = server.client();
            assertThat(LinkFormat.parseStrict(client.whole(Packet.get("/sensors"), 6)))
                    .hasSameSizeAs(Chips.all());
            for (Chip chip : Chips.all()) {
                String root = "/sensors/" + id(chip);
                assertThat(client.json(root).get("chip").asText()).isEqualTo(chip.name());
                Packet als = client.ask(Packet.get(root + "/als"));
                assertThat(als.option(Packet.BLOCK2))
                        .as("within 1024 bytes under the longest names")
                        .isEmpty();
                JsonNode primary = als.json().get(0);
                if (chip.description().readings().contains(Field.ILLUMINANCE)) {
                    assertThat(primary.get("v").asDouble()).isCloseTo(500, withinPercentage(2));
                } else {
                    assertThat(primary.get("n").asText()).isEqualTo("counts_clear");
                }
                assertThat(client.ask(Packet.get(root + "/proximity")).code())
                        .isEqualTo(chip.name().startsWith("apds") ? "2.05" : "4.04");
                assertThat(client.ask(Packet.get(root + "/gain")).code())
                        .isEqualTo(chip.name().equals("tsl4531") ? "4.04" : "2.05");
                applied.put(chip, client.set(root + "/exposure", "190ms"));
            }
        }
        try (TestServer server = new TestServer(folder, yaml)) {
            RawClient client = server.client();
            applied.forEach((chip, exposure) -> assertThat(client.json("/sensors/" + id(chip) + "/als")
                            .get("exposure")
                            .asText())
                    .isEqualTo(exposure));
        }
    }

    @ParameterizedTest
    @CsvSource({"led-soraa-healthy.csv, 120, 1", "pwm-hue-normal.csv, 1000, 20"})
    void flickerGivesTheFrequencyOfARecordedLamp(String lamp, double frequency, double tolerance) throws IOException {
        String yaml =
                "sensors: {s: {chip: vd6283, bus: simulated, flicker: {spi: simulated}}}\nsimulation: {waveform: '%s'}"
                        .formatted(Program.reference("captures/flicker/" + lamp));
        try (TestServer server = new TestServer(folder, yaml)) {
            RawClient client = server.client();
            assertThat(flicker(client).get("frequency").asDouble()).isCloseTo(frequency, within(tolerance));
            assertThat(client.json("/simulation").has("frequency")).isFalse();
        }
    }

    @Test
    void aNewRippleIsMeasuredAtOnceAndPlotted() throws IOException {
        try (TestServer server = new TestServer(
                folder,
                "sensors: {s: {chip: vd6283, bus: simulated, flicker: {every: 1h}}}\nsimulation: {modulation: 0}")) {
            RawClient client = server.client();
            assertThat(flicker(client).get("detected").asBoolean()).isFalse();
            assertThat(flicker(client).has("frequency")).isFalse();
            client.set("/simulation", "frequency=120 modulation=30%");
            assertThat(flicker(client).get("modulation").asDouble()).isCloseTo(0.3, within(0.04));
            assertThat(flicker(client).get("risk").asText()).isEqualTo("high");

            JsonNode spectrum = new ObjectMapper()
                    .readTree(client.whole(
                            Packet.get("/sensors/s/flicker/spectrum").with(Packet.ACCEPT, 50), 5));
            JsonNode points = spectrum.get("amplitude");
            int peak = IntStream.range(0, points.size())
                    .boxed()
                    .max(Comparator.comparing(i -> points.get(i).asDouble()))
                    .orElseThrow();
            assertThat(peak * spectrum.get("step").asDouble())
                    .isCloseTo(120, within(spectrum.get("step").asDouble()));
            assertThat(client.whole(Packet.get("/sensors/s/flicker/waveform"), 6))
                    .contains("\"n\":\"level/1\"");
        }
    }

    /** On a busy machine the first result can take longer than a request waits. */
    private static JsonNode flicker(RawClient client) {
        return await().atMost(Duration.ofSeconds(60))
                .until(
                        () -> client.ask(Packet.get("/sensors/s/flicker").with(Packet.ACCEPT, 50)),
                        answer -> answer.code().equals("2.05"))
                .json();
    }

    private static String id(Chip chip) {
        return (chip.name() + "-".repeat(32)).substring(0, 32);
    }
}
