package dev.luxd.server.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.BurstAnalyser;
import dev.luxd.sensors.flicker.UnknownReason;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.resource.FlickerFields;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadingNotesTest {
    private static List<String> notes(String json) {
        return ReadingNotes.of(ResponseFields.of(
                ContentFormat.JSON.number(), json.replace('\'', '"').getBytes(UTF_8)));
    }

    @Test
    void aVerdictSaysHowFarItReaches() {
        assertThat(String.join(" ", notes("{'detected':false,'risk':'none','bandwidth':500,'source':'i2c'}")))
                .contains("No flicker was seen up to 500 Hz", "Over I2C alone", "indicative");
        assertThat(String.join(" ", notes("{'detected':true,'risk':'low','bandwidth':500,'source':'spi'}")))
                .contains("Flicker was seen", "500 Hz", "pin", "indicative")
                .doesNotContain("I2C");
    }

    @ParameterizedTest
    @EnumSource(names = {"DARK", "SATURATED", "CHANGING", "NOISY", "UNRESOLVED", "ALIASED", "BORDERLINE", "BUSY"})
    void everyReasonOfASensorHasACauseAndAdvice(UnknownReason reason) {
        assertThat(notes(FlickerFields.json(BurstAnalyser.inconclusive(reason, 0.0016, false), Values.NONE)))
                .hasSize(2)
                .first()
                .asString()
                .startsWith("The risk is unknown: ");
    }

    @Test
    void anotherReleasesUnknownIsNotTakenForSteadyLight() {
        assertThat(notes("{'detected':false,'risk':'unknown','bandwidth':500}"))
                .containsExactly("The risk is unknown, which does not mean that the light is steady.");
    }

    @Test
    void aSaturatedFrameSaysWhatToDo() {
        assertThat(String.join(" ", notes("{'saturated':true}"))).contains("too bright", "filter");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{'illuminance':5,'saturated':false}", "{'risk':'low'}", "{'bandwidth':500}", "7"})
    void otherAnswersHaveNoNotes(String json) {
        assertThat(notes(json)).isEmpty();
    }
}
