package dev.luxd.server.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.TestServer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code chip: iio} as its users meet it, on fake sysfs folders. */
class IioSensorTest {
    private static final String CONFIGURATION = """
            web: {}
            sensors:
              lid: {chip: IIO, device: ./lid, interval: 100ms, calibration: {lux-factor: 2}}
              rgb: {chip: iio, device: ./rgb, interval: 100ms}
            """;

    @TempDir
    Path folder;

    private void write(String file, String text) throws IOException {
        Files.createDirectories(folder.resolve(file).getParent());
        Files.writeString(folder.resolve(file), text + "\n");
    }

    private static String soon(String command) {
        return await().atMost(Duration.ofSeconds(60))
                .until(() -> new CommandRun(command), run -> run.status() == 0)
                .out();
    }

    @Test
    void isServedToTheClientAndToPrometheusAndKeepsItsSettings() throws IOException {
        write("lid/name", "acpi-als");
        write("lid/in_illuminance_input", "150");
        write("rgb/name", "tcs3472");
        write("rgb/in_intensity_clear_raw", "900");
        write("rgb/in_intensity_integration_time", "0.024000");
        try (TestServer server = new TestServer(folder, CONFIGURATION)) {
            String sensors = server.uri("coap") + "/sensors/";
            assertThat(soon("get " + sensors + "lid/als")).contains("300 lx").doesNotContain("saturated");
            assertThat(soon("get " + sensors + "rgb/als")).contains("900").doesNotContain("illuminance");
            assertThat(CommandRun.ok("get " + sensors + "lid"))
                    .contains("acpi-als", folder.toRealPath().resolve("lid").toString());
            assertThat(CommandRun.ok("watch " + sensors + "rgb/als --count 1")).contains("counts_clear 900");
            try (InputStream page =
                    server.uri("http").resolve("/metrics").toURL().openStream()) {
                assertThat(new String(page.readAllBytes(), StandardCharsets.UTF_8))
                        .containsPattern("luxd_als_illuminance_lux\\{.*\"lid\".*} 300")
                        .containsPattern("luxd_als_counts\\{channel=\"clear\".*\"rgb\".*} 900")
                        .doesNotContainPattern("luxd_als_saturated.*\"lid\"|luxd_als_illuminance.*\"rgb\"");
            }
            CommandRun.ok("set " + sensors + "lid/calibration 3");
        }
        try (TestServer server = new TestServer(folder, CONFIGURATION)) {
            assertThat(soon("get " + server.uri("coap") + "/sensors/lid/als")).contains("450 lx");
        }
    }

    @Test
    void checkNeedsNoDevice() throws IOException {
        write("luxd.yaml", CONFIGURATION);
        assertThat(CommandRun.ok("check " + folder.resolve("luxd.yaml"))).contains("lid (iio), rgb (iio)");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            a: {chip: iio}                                                     | needs the key 'device'
            a: {chip: iio, bus: 1}                                             | takes no bus, but 'device'
            a: {chip: iio, device: 'iio:device0'}                              | can change at each boot
            a: {chip: iio, device: 0}                                          | can change at each boot
            a: {chip: iio, device: bh1750@0x23}                                | NAME@1-0048
            a: {chip: iio, device: als, exposure: 1}                           | unknown key 'exposure'
            a: {chip: iio, device: als, calibration: {matrix: []}}             | takes no matrix
            a: {chip: ii0, device: als}                                        | did you mean 'iio'
            a: {chip: vd6283, device: als}                                     | unknown key 'device'
            a: {chip: iio, device: x@1-23}, b: {chip: iio, device: X@1-0023}   | a and b are both at
            """)
    void checkNamesAMistake(String sensors, String message) throws IOException {
        write("luxd.yaml", "sensors: {" + sensors + "}");
        CommandRun run = new CommandRun("check " + folder.resolve("luxd.yaml"));
        assertThat(run.status()).isEqualTo(CommandRun.USAGE);
        assertThat(run.err()).contains("luxd.yaml:1", message);
    }
}
