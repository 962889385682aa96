package dev.luxd.server.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.chip.Value;
import java.io.IOException;
import java.io.StringReader;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StateFormatTest {
    private static final Map<String, StateFormat.Section> STATE = Map.of(
            "s/vd6283",
            new StateFormat.Section(Map.of(
                    "exposure",
                    new StateFormat.Stored(
                            Optional.of(new Value.Quantity(0.0001)), Optional.of(new Value.Quantity(2))))));

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'version': 1, 'sensors': {'s/vd6283': {'exposure': {'value': 0.0001, 'configured': 2}}}}",
                "{'sensors': {'s/vd6283': {'exposure': {'configured': 2.0, 'value': 1e-4}}}, 'version': 1}"
            })
    void keysMayBeInAnyOrder(String text) throws IOException {
        assertThat(read(text)).isEqualTo(STATE);
    }

    @Test
    void writesTheVersionFirstAsEarlierReleasesRequire() throws IOException {
        String written = new String(StateFormat.write(STATE), UTF_8);
        assertThat(written).isEqualToIgnoringWhitespace("""
                {"version": 1, "sensors": {"s/vd6283": {"exposure": {"value": 0.0001, "configured": 2}}}}""");
        assertThat(read(written)).isEqualTo(STATE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'version': 2}",
                "{'sensors': [null, {'version': 1}], 'new': 'x', 'new': {}, 'version': 2}",
                "{'version': 2, and no JSON"
            })
    void aLaterVersionIsRecognisedWhateverElseTheFileHolds(String text) {
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(StateFormat.Newer.class)
                .hasMessage("has format version 2, and this luxd knows only 1");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            ~~                | []                                             | expected an object
            {'sensors':       | {'version': {}}}                               | expected the version
            {'sensors': {},   | 'version': '1'}                                | expected version 1
            {'version': 1     | }                                              | expected the sensors
            {'version': 1,    | 'sensor': {}}                                  | expected only version and sensors
            {'version': 1,    | 'sensors': {'a': {}, 'a': {}}}                 | expected each name once
            {'version': 1,    | 'sensors': {'a': {'b': {'valeu': 1}}}}         | expected only value and configured
            {'version': 1,    | 'sensors': {'a': {'b': {'value': 1e999}}}}     | expected a number or a boolean
            {'version': 1,    | 'sensors': {}} {}                              | expected the end
            {'version': 1,    | 'sensors': {'a': {'b': {'value':               | it is not valid JSON
            """)
    void aFaultIsNamedWithItsLine(String firstLine, String secondLine, String message) {
        assertThatThrownBy(() -> read(firstLine + "\n" + secondLine)).hasMessage(message + " in line 2");
    }

    @Test
    void aHugeFileIsRefused() {
        assertThatThrownBy(() -> read("{'version': 1, 'sensors': {}}" + " ".repeat(5_000_000)))
                .hasMessageContaining("longer than 4000000 characters");
    }

    private static Map<String, StateFormat.Section> read(String text) throws IOException {
        return StateFormat.read(new StringReader(text.replace('\'', '"')));
    }
}
