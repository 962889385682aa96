package dev.luxd.server.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.chip.Field;
import dev.luxd.server.Program;
import dev.luxd.server.access.WriteRule;
import dev.luxd.server.settings.SensorSettings;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigFileTest {
    private static final String SENSOR = "sensors: {s: {chip: vd6283, bus: 1}}\n";

    @TempDir
    Path folder;

    @Test
    void everyShippedFileLoads() throws IOException {
        try (Stream<Path> files = Files.list(Program.ROOT.resolve("config"))) {
            assertThat(files.filter(file -> file.toString().endsWith(".yaml")))
                    .hasSizeGreaterThanOrEqualTo(4)
                    .allSatisfy(file -> assertThat(ConfigFile.read(file, CommandLineOverrides.NONE)
                                    .warnings())
                            .isEmpty());
        }
    }

    @Test
    void aBaseIsPassedOnThoughNoDirectoryCouldHaveThatUri() throws IOException {
        Configuration config = read(SENSOR + "\ndirectory: {uri: 'coap://rd', base: 'coaps://me@proxy//lab'}");
        assertThat(config.directory().orElseThrow().base().orElseThrow()).hasToString("coaps://me@proxy//lab");
    }

    @Test
    void theDefaultsAreSafeAndAreThoseOfTheAllOptionsFile() throws IOException {
        Configuration bare = read(SENSOR);
        assertThat(bare.coap().bind()).isEqualTo(new Configuration.Bind.Loopback());
        assertThat(bare.coap().write()).isEqualTo(WriteRule.LOOPBACK);
        assertThat(List.of(bare.dtls(), bare.web(), bare.directory(), bare.simulation()))
                .allMatch(Optional::isEmpty);

        Configuration shown =
                ConfigFile.read(Program.ROOT.resolve("config/all-options.yaml"), CommandLineOverrides.NONE);
        assertThat(shown.limits()).isEqualTo(bare.limits());
        assertThat(shown.coap())
                .usingRecursiveComparison()
                .ignoringFields("bind")
                .isEqualTo(bare.coap());
        SensorSettings controls = shown.sensors().get(0).settings();
        assertThat(controls.after(controls.defaults(), shown.sensors().get(0).configured()))
                .isEqualTo(controls.defaults());
    }

    @Test
    void settingsAreWrittenAsInATextPut() throws IOException {
        SensorConfig plan = read("sensors: {s: {chip: vd6283, bus: 1, gain_red: 5, gain: 24x, exposure: '0,1 s'}}")
                .sensors()
                .get(0);
        assertThat(plan.configured().amount(Field.EXPOSURE)).isEqualTo(0.1008);
        assertThat(plan.configured().amount(Field.gain("red"))).isEqualTo(5);
        assertThat(plan.configured().amount(Field.gain("blue"))).isEqualTo(25);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileAsWindowsSavesItReadsTheSame(String charset) throws IOException {
        Path file = Files.writeString(
                folder.resolve("luxd.yaml"),
                "\uFEFF---\r\n# Büro\r\nName: no\r\n\r\nState_Dir:\u00A0here\r\nSENSORS:\r\n\u00A0\u00A0s: {Chip: VD6283, bus: Simulated}\r\n",
                Charset.forName(charset));
        Configuration config = ConfigFile.read(file, CommandLineOverrides.NONE);
        assertThat(config.name()).isEqualTo("no");
        assertThat(config.stateDir()).isEqualTo(folder.resolve("here"));
        assertThat(config.sensors().get(0).simulated()).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            coap:\\n  prot: 1                 | 3: unknown key 'prot'; did you mean 'port'?
            coap: {port: 70000}               | 2: port takes a whole number from 0 to 65535
            coap: {port: off}                 | 2: with plain CoAP off
            coap: {write: anybdy}             | did you mean 'anybody'?
            coap: {bind: 0.0.0.0}             | 'bind: all'
            coap: {bind: example.org}         | not an IP address
            coap: {port: 1}\\ncoap: {port: 2} | 3: coap is given twice
            coap:\\n\\tport: 1                | 3: not valid YAML
            coap:\\n  port:1                  | a space after each colon
            name: my lab                      | 2: the name goes into SenML names
            name: &a x\\nstate-dir: *a        | 3: YAML aliases
            ---\\nname: b                     | a second document
            directory: http://x               | takes a URI such as coap://
            directory: coap://x:0             | takes a URI such as coap://
            directory: coap://me@x            | takes a URI such as coap://
            directory: coap://x/rd#part       | takes a URI such as coap://
            directory: coap://x//rd           | takes a URI such as coap://
            simulation: {modulation: 20}      | did you mean 20%?
            simulation: {waveform: no.csv}    | no.csv: no such file
            dtls: {clients: []}               | dtls trusts nobody
            """)
    void aMistakeIsNamedWithItsLine(String text, String message) {
        assertThatThrownBy(() -> read(SENSOR + text.translateEscapes()))
                .isInstanceOf(ConfigException.class)
                .hasMessageStartingWith(folder.resolve("luxd.yaml") + ":")
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            {chip: vd6238, bus: 1}                               | did you mean 'vd6283'?
            {chp: vd6283, bus: 1}                                | did you mean 'chip'?
            {chip: vd6283}                                       | needs the key 'bus'
            {chip: vd6283, bus: 2, exposure: 100}                | did you mean 100ms?
            {chip: apds9930, bus: 2, address: 39}                | did you mean 0x39?
            {chip: vd6283, bus: 2, address: 0x80}                | 7-bit
            {chip: vd6283, bus: 2, flicker: {spi: simulated}}    | both be 'simulated', or neither
            {chip: vd6283, bus: 2, calibration: {matrix: [1]}}   | three rows
            {chip: tsl4531, bus: 2, flicker: {every: 1}}         | unknown key 'flicker'
            {chip: apds9930, bus: 2, light_low: 9, light_high: 5} | light_low
            {chip: tsl4531, bus: 1, address: 0x39}               | first and second are both at 0x39 on /dev/i2c-1
            """)
    void aMistakeInASensorIsNamed(String sensor, String message) {
        assertThatThrownBy(() -> read("sensors:\n  first: {chip: apds9930, bus: 1}\n  second: " + sensor))
                .hasMessageContainingAll("luxd.yaml:3: ", message);
    }

    @Test
    void aHugeOrDeepFileIsRefused() {
        assertThatThrownBy(() -> read("#".repeat(70_000))).hasMessageContaining("at most 65536 characters");
        assertThatThrownBy(() -> read("a: " + "[".repeat(20_000))).isInstanceOf(ConfigException.class);
    }

    private Configuration read(String yaml) throws IOException {
        return ConfigFile.read(Files.writeString(folder.resolve("luxd.yaml"), yaml), CommandLineOverrides.NONE);
    }
}
