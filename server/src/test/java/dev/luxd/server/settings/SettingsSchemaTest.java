package dev.luxd.server.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.BodyDecoder;
import dev.luxd.server.format.BodyEncoder;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.format.Document;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsSchemaTest {
    private static final SettingsSchema FORM =
            new SensorSettings(Chips.named("vd6283").orElseThrow()).schema();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            TEXT       | 100ms                                          | exposure=0.1008
            TEXT       | ~ 0,1 s ~                                      | exposure=0.1008
            TEXT       | 100 MS                                         | exposure=0.1008
            TEXT       | 1600 µs                                        | exposure=0.0016
            TEXT       | .2                                             | exposure=0.2
            TEXT       | 2E-1                                           | exposure=0.2
            TEXT       | 0,200                                          | exposure=0.2
            TEXT       | Gain_Red = 24x, auto: ON; interval=0,5 s       | gain_red=25 auto=true interval=0.5
            TEXT       | gain_ir=0.7 gain_red=67                        | gain_ir=0.71 gain_red=66.67
            JSON       | 0.2                                            | exposure=0.2
            JSON       | {"interval": "2 min", "dark": true}            | interval=120 dark=true
            SENML_JSON | [{"v": 0.2}]                                   | exposure=0.2
            SENML_JSON | [{"bn": "lab/s/", "bu": "s", "bv": 1}, {"n": "interval", "v": 2, "x": 1}] | interval=3
            SENML_JSON | [{"bn": "lab/s/gain_", "n": "red", "u": "/", "v": 5}, {"n": "ir", "v": 10}] | gain_red=5 gain_ir=10
            SENML_JSON | [{"n": "auto", "vb": false}]                   | auto=false
            """)
    void aBodyIsReadAsMeant(ContentFormat format, String body, String expected) {
        assertThat(shown(fill(format, body.getBytes(UTF_8)))).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileFromAnEditorIsReadLikeTypedText(String charset) {
        assertThat(shown(fill(ContentFormat.TEXT, "\uFEFF200ms\r\n".getBytes(Charset.forName(charset)))))
                .isEqualTo("exposure=0.2");
    }

    @ParameterizedTest
    @CsvSource({
        "SENML_CBOR, 81a102fa3e4ccccd", // a 32-bit float
        "SENML_CBOR, 81a102c4822002", // a decimal fraction
        "SENML_CBOR, 81a200686578706f7375726502f93266", // a 16-bit float
        "CBOR, a1686578706f73757265fb3fc999999999999a"
    })
    void cborNumbersOfEveryKindAreRead(ContentFormat format, String hex) {
        assertThat(shown(fill(format, HexFormat.of().parseHex(hex)))).isEqualTo("exposure=0.2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            TEXT       | 100                                  | did you mean 100ms?
            TEXT       | 0                                    | 0.0016 to 1.6368 s
            TEXT       | ~~                                   | such as 0.1 or 100ms
            TEXT       | NaN                                  | takes a number
            TEXT       | 1e999                                | finite
            TEXT       | 25x                                  | takes a number
            TEXT       | interval=1,500                       | could be 1500 or 1.500
            TEXT       | interval=1 Interval=2                | given twice
            TEXT       | auto=maybe                           | on or off
            TEXT       | exposur=1                            | did you mean 'exposure'?
            TEXT       | {"exposure": 1}                      | set Content-Format 50
            JSON       | {"exposure": 1, "exposure": 1}       | twice
            JSON       | {"exposure": [1]}                    | no nesting
            JSON       | {"exposure": null}                   | needs a value
            JSON       | {"exposure": true}                   | 0.0016 to
            JSON       | {}                                   | nothing to set
            JSON       | {"exposure": 1} 2                    | more after
            JSON       | {"exposure": 1                       | not valid JSON
            SENML_JSON | {"e": []}                            | array of records
            SENML_JSON | []                                   | no records
            SENML_JSON | [{"v": 100, "u": "ms"}]              | unit of exposure is 's'
            SENML_JSON | [{"v": 1, "must_": 1}]               | must be understood
            SENML_JSON | [{"v": 1, "bver": 26}]               | version 10
            SENML_JSON | [{"v": 1, "vb": true}]               | exactly one
            SENML_JSON | [{"v": "1"}]                         | v must be a number
            SENML_JSON | [{"n": "other/s/exposure", "v": 1}]  | unknown field
            """)
    void aWrongBodyIsToldWhatWouldBeRight(ContentFormat format, String body, String advice) {
        assertThatThrownBy(() -> fill(format, body.getBytes(UTF_8)))
                .isInstanceOfSatisfying(
                        Refusal.class,
                        refusal -> assertThat(refusal.reason().code()).isEqualTo(400))
                .hasMessageContaining(advice);
    }

    @Test
    void oneChannelsGainCountsOverAllGainsInAnyOrder() {
        assertThat(shown(fill(ContentFormat.TEXT, "gain_red=10 gain=5".getBytes(UTF_8))))
                .contains("gain_red=10", "gain_blue=5");
    }

    @Test
    void aValueJustPastTheLimitIsNotTakenForAnotherUnit() {
        assertThatThrownBy(() -> fill(ContentFormat.TEXT, "1.64".getBytes(UTF_8)))
                .hasMessageEndingWith("not '1.64'");
    }

    @Test
    void whatIsEchoedIsShortAndPrintable() {
        assertThatThrownBy(() -> fill(ContentFormat.TEXT, ("a\u001b[2J\nb" + "x".repeat(4000)).getBytes(UTF_8)))
                .message()
                .hasSizeLessThan(120)
                .doesNotContain("\u001b", "\n");
    }

    @ParameterizedTest
    @EnumSource(names = {"SENML_JSON", "SENML_CBOR", "JSON", "CBOR"})
    void whatIsServedCanBePutBack(ContentFormat format) {
        Values settings = new SensorSettings(Chips.named("vd6283").orElseThrow()).defaults();
        byte[] served = BodyEncoder.encode(new Document("lab/s/", Optional.empty(), Field.EXPOSURE, settings), format);
        assertThat(fill(format, served)).isEqualTo(settings);
    }

    private static Values fill(ContentFormat format, byte[] body) {
        return FORM.fill(BodyDecoder.values(body, format), "lab/s/");
    }

    private static String shown(Values values) {
        return values.entries().entrySet().stream()
                .map(entry -> entry.getKey().name() + "=" + entry.getValue())
                .collect(Collectors.joining(" "));
    }
}
