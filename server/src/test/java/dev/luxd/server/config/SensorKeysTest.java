package dev.luxd.server.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.linkformat.LinkFormat;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A sensor's title, calibration and accepted id, from the configuration to its resources. */
class SensorKeysTest {
    @TempDir
    Path folder;

    @Test
    void aTitleStaysTextInLinksAndFields() throws IOException {
        String title = "Süd \"bench\", </b>;rt=x \\";
        try (TestServer server =
                new TestServer(folder, "sensors: {s: {chip: tsl4531, bus: simulated, title: '" + title + "'}}")) {
            RawClient client = server.client();
            assertThat(client.json("/sensors/s").path("title").asText()).isEqualTo(title);
            assertThat(LinkFormat.parseStrict(client.ask(Packet.get("/sensors")).text()))
                    .singleElement()
                    .matches(link -> link.title().equals(Optional.of(title + " (simulated)")));
        }
    }

    @Test
    void aStoredFactorCountsUntilTheConfiguredOneIsEdited() throws IOException {
        String yaml = "sensors: {s: {chip: tsl4531, bus: simulated, calibration: {lux-factor: %s}}}";
        try (TestServer server = new TestServer(folder, yaml.formatted(2))) {
            assertThat(factor(server)).isEqualTo(2);
            server.client().set("/sensors/s/calibration", "1,25");
        }
        try (TestServer server = new TestServer(folder, yaml.formatted(2))) {
            assertThat(factor(server)).isEqualTo(1.25);
        }
        try (TestServer server = new TestServer(folder, yaml.formatted(3))) {
            assertThat(factor(server)).isEqualTo(3);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            a: {chip: vd6283, bus: 1, title: "two\\nlines"}                | title takes one line of up to 64 characters
            a: {chip: vd6283, bus: 1, lux-factor: 2}                      | unknown key 'lux-factor'
            a: {chip: vd6283, bus: 1, calibration: {lux-factor: 0}}       | 0.001 to 1000
            a: {chip: vd6283, bus: 1, accept-id: 0x9F}                    | unknown key 'accept-id'
            a: {chip: apds9960, bus: 1, accept-id: 0x39}                  | 0x39 is the id of an apds9930
            a: {chip: apds9960, bus: 1}, b: {chip: apds9930, bus: 1}      | multiplexer such as the TCA9548A
            """)
    void aMistakeIsNamed(String sensors, String message) throws IOException {
        Path file = Files.writeString(folder.resolve("luxd.yaml"), "sensors: {" + sensors + "}");
        assertThatThrownBy(() -> ConfigFile.read(file, CommandLineOverrides.NONE))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aCloneIsAcceptedByTheKeyThatTheErrorNames() throws IOException {
        assertThatThrownBy(() -> openClone("")).hasMessageContaining("accept-id: 0x9f");
        assertThat(openClone(", accept-id: 0x9f").identity().get(Sensor.REVISION))
                .contains(new Value.Text("clone with id 0x9f"));
    }

    private Sensor openClone(String keys) throws IOException {
        Path file =
                Files.writeString(folder.resolve("luxd.yaml"), "sensors: {s: {chip: apds9960, bus: 1" + keys + "}}");
        Chip chip = ((SensorSource.I2cBus) ConfigFile.read(file, CommandLineOverrides.NONE)
                        .sensors()
                        .get(0)
                        .source())
                .chip();
        I2cDevice original =
                chip.simulate(() -> Scene.of(100), Timebase.SYSTEM, 1).i2c();
        I2cDevice clone = new I2cDevice() {
            @Override
            public void write(int command, int... data) {
                original.write(command, data);
            }

            @Override
            public int[] read(int command, int length) {
                return command == 0x92 ? new int[] {0x9F} : original.read(command, length);
            }

            @Override
            public String location() {
                return original.location();
            }

            @Override
            public void close() {}
        };
        return chip.open(Wiring.of(clone), Calibration.NONE, Timebase.SYSTEM);
    }

    private static double factor(TestServer server) throws IOException {
        return server.client().json("/sensors/s/calibration").path("lux_factor").asDouble();
    }
}
