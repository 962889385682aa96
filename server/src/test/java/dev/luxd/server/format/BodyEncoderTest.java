package dev.luxd.server.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BodyEncoderTest {
    private static final Values VALUES =
            Values.NONE.with(Field.EXPOSURE, 0.0005).with(Field.SATURATED, true);
    private static final Document READING =
            new Document("a/", Optional.of(Instant.ofEpochSecond(1_700_000_000)), Field.EXPOSURE, VALUES);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SENML_JSON | [{"bn":"a/","bt":1700000000,"n":"exposure","u":"s","v":0.0005},{"n":"saturated","vb":true}]
            JSON       | {"exposure":0.0005,"saturated":true,"time":1700000000}
            TEXT       | 0.0005
            """)
    void numbersHaveNoExponent(ContentFormat format, String expected) {
        assertThat(new String(BodyEncoder.encode(READING, format), UTF_8)).isEqualTo(expected);
    }

    @Test
    void senmlCborHasIntegerKeysAndDefiniteLengths() {
        assertThat(HexFormat.of().formatHex(BodyEncoder.encode(READING, ContentFormat.SENML_CBOR)))
                .isEqualTo("82" + "a5" + "2162612f" + "221a6553f100" + "00686578706f73757265" + "016173"
                        + "02fb3f40624dd2f1a9fc" + "a2" + "0069736174757261746564" + "04f5");
    }

    @Test
    void aClockThatIsNotSetGivesNoTimeAndAMissingValueNoText() {
        Document early = new Document("a/", Optional.of(Instant.ofEpochSecond(90)), Field.ILLUMINANCE, VALUES);
        assertThat(new String(BodyEncoder.encode(early, ContentFormat.SENML_JSON), UTF_8))
                .doesNotContain("bt");
        assertThat(BodyEncoder.encode(early, ContentFormat.TEXT)).isEmpty();
    }
}
