package dev.luxd.server.cli.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CalibrateCommandTest {
    private static final String SENSOR = """
            simulation: {illuminance: 400, modulation: 0}
            sensors:
              s:
                chip: vd6283
                bus: simulated
                interval: 50ms
                flicker: off
            """;

    @TempDir
    Path folder;

    @Test
    void whatIsPrintedMakesTheSensorAgreeWithTheMeter() throws IOException {
        String pasted;
        try (TestServer bare = new TestServer(folder, SENSOR)) {
            pasted = CommandRun.ok("calibrate " + bare.uri("coap") + "/sensors/s/als?c.st=1000 --lux 600");
        }
        try (TestServer calibrated = new TestServer(folder, SENSOR + pasted)) {
            assertThat(calibrated
                            .client()
                            .json("/sensors/s/als")
                            .path("illuminance")
                            .asDouble())
                    .isCloseTo(600, withinPercentage(2));
            String again = CommandRun.ok(
                    "calibrate " + calibrated.uri("coap") + "/sensors/s/als --lux 1,2klx --factor " + factor(pasted));
            assertThat(factor(again)).isCloseTo(3, withinPercentage(2));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"vd6283", "apds9960"})
    void applySetsTheFactorWhateverItWasBefore(String chip) throws IOException {
        try (TestServer server =
                new TestServer(folder, SENSOR.replace("vd6283", chip).replace("flicker: off", ""))) {
            for (int lux : new int[] {600, 300}) {
                assertThat(CommandRun.ok("calibrate " + server.uri("coap") + "/sensors/s --apply --lux " + lux))
                        .startsWith("lux_factor is now ");
                assertThat(server.client()
                                .json("/sensors/s/als")
                                .path("illuminance")
                                .asDouble())
                        .isCloseTo(lux, withinPercentage(2));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"illuminance: 1000000, saturated", "illuminance: 2, too dark", "unplugged: on, 5.03"})
    void refusesWhatTheSensorCannotMeasure(String scene, String message) throws IOException {
        try (TestServer server = new TestServer(folder, SENSOR.replace("illuminance: 400", scene))) {
            assertThat(CommandRun.failure("calibrate " + server.uri("coap") + "/sensors/s --lux 600"))
                    .contains(message);
        }
    }

    @Test
    void refusesUnsteadyLightAChipWithoutLuxAndAnAbsurdFactor() throws IOException {
        LuxFactorEstimator factor = new LuxFactorEstimator(1);
        factor.add(frame("illuminance", 100));
        factor.add(frame("illuminance", 104));
        assertThat(factor.factorFor(51)).isEqualTo("0.5");
        assertThatThrownBy(() -> factor.factorFor(200_000)).hasMessageContaining("check --lux");
        assertThatThrownBy(() -> factor.add(frame("counts_clear", 100))).hasMessageContaining("gives no lux");
        assertThatThrownBy(() -> factor.add(frame("illuminance", 106)))
                .hasMessageContaining("not steady: it went from 100 to 106 lx");
    }

    private static JsonNode frame(String field, double value) {
        return new ObjectMapper().createObjectNode().put(field, value);
    }

    private static double factor(String printed) {
        return Double.parseDouble(printed.replaceAll("[^\\d.]", ""));
    }
}
