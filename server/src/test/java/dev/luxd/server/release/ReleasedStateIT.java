package dev.luxd.server.release;

import static dev.luxd.server.release.JarUnderTest.RECORDS;
import static dev.luxd.server.release.JarUnderTest.VERSION_TO_RECORD;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The jar opens the state folder that each release wrote. Beside each folder are the configuration that the release ran
 * with, and the changed settings as it served them after a restart.
 */
class ReleasedStateIT {
    private static final Path STORED = RECORDS.resolve("stored");

    private static final String CONFIGURATION = """
            sensors:
              desk: {chip: vd6283, bus: simulated, exposure: 80ms, interval: 2s, flicker: off}
              shelf: {chip: vd6283, bus: simulated, auto: off, flicker: off}
              door: {chip: apds9930, bus: simulated}
              hall: {chip: apds9960, bus: simulated}
              roof: {chip: tsl4531, bus: simulated}
            """;

    /** The PUTs with which a release is recorded. Each value differs from the default and from the configuration. */
    private static final Map<String, String> CHANGES = Map.of(
            "desk", "exposure=200ms gain_red=5x gain_ir=0.71x dark=on interval=0.5s",
            "shelf", "auto=on interval=3600s",
            "door", "exposure=50ms gain=8x auto=off led_drive=25mA proximity_high=600 light_high=300 long_wait=on",
            "hall", "gain=16x auto=off proximity_gain=4x proximity_pulses=20 light_persistence=15",
            "roof", "exposure=400ms auto=off low_power=on");

    @TempDir
    Path folder;

    @BeforeAll
    static void recordIfAsked(@TempDir Path scratch) throws Exception {
        if (VERSION_TO_RECORD.isEmpty()) {
            return;
        }
        JarUnderTest jar = new JarUnderTest(scratch);
        try (Program luxd = jar.serve(CONFIGURATION);
                RawClient client = luxd.client()) {
            CHANGES.forEach((sensor, change) -> client.set("/sensors/" + sensor + "/settings", change));
        }
        Facts changed = new Facts();
        try (Program luxd = jar.serve(CONFIGURATION);
                RawClient client = luxd.client()) {
            CHANGES.forEach((sensor, change) -> {
                JsonNode settings = client.json("/sensors/" + sensor + "/settings");
                for (String pair : change.split(" ")) {
                    String name = pair.split("=")[0];
                    changed.add(sensor, name + "=" + settings.get(name));
                }
            });
        }
        // This fails if the version has been recorded before: what a release stored is never replaced.
        Path record = Files.createDirectory(Files.createDirectories(STORED).resolve(VERSION_TO_RECORD));
        copyFolder(scratch.resolve("state"), record.resolve("state"));
        Files.writeString(record.resolve("luxd.yaml"), CONFIGURATION);
        changed.write(record.resolve("settings.txt"));
    }

    @ParameterizedTest
    @MethodSource("versions")
    void everyStoredSettingIsServed(String version) throws Exception {
        copyFolder(STORED.resolve(version).resolve("state"), folder.resolve("state"));
        assertServesTheSettingsOf(version);
    }

    @ParameterizedTest
    @MethodSource("versions")
    void noneIsLostWhenThisBuildWritesWhileTheirSensorsAreNotConfigured(String version) throws Exception {
        copyFolder(STORED.resolve(version).resolve("state"), folder.resolve("state"));
        try (Program luxd = new JarUnderTest(folder).serve("sensors: {added: {chip: tsl4531, bus: simulated}}");
                RawClient client = luxd.client()) {
            client.set("/sensors/added/interval", "7s");
        }
        assertServesTheSettingsOf(version);
    }

    static Stream<String> versions() {
        return Stream.of(STORED.toFile().list()).sorted();
    }

    private void assertServesTheSettingsOf(String version) throws IOException, InterruptedException {
        Path record = STORED.resolve(version);
        Facts stored = Facts.read(record.resolve("settings.txt"));
        Facts served = new Facts();
        try (Program luxd = new JarUnderTest(folder).serve(Files.readString(record.resolve("luxd.yaml")));
                RawClient client = luxd.client()) {
            for (String sensor : stored.subjects()) {
                client.json("/sensors/" + sensor + "/settings")
                        .properties()
                        .forEach(setting -> served.add(sensor, setting.getKey() + "=" + setting.getValue()));
            }
        }
        assertThat(stored.subjects()).isNotEmpty();
        assertThat(stored.missingFrom(served))
                .as("stored by %s, but not served", version)
                .isEmpty();
    }

    private static void copyFolder(Path from, Path to) throws IOException {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(from.relativize(file)));
            }
        }
    }
}
