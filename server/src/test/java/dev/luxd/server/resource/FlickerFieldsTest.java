package dev.luxd.server.resource;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.flicker.BurstAnalyser;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.sensors.flicker.UnknownReason;
import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FlickerFieldsTest {
    @ParameterizedTest
    @EnumSource(UnknownReason.class)
    void everyReasonIsServedAsADocumentedWord(UnknownReason reason) throws IOException {
        String word = FlickerFields.word(reason);
        assertThat(FlickerFields.json(BurstAnalyser.inconclusive(reason, 0.0016, false)))
                .contains("\"risk\":\"unknown\",\"reason\":\"" + word + "\"");
        assertThat(Files.readString(Program.ROOT.resolve("docs/flicker.md"))).contains("\n| `" + word + "` | ");
    }

    @ParameterizedTest
    @EnumSource(Risk.class)
    void onlyAnUnknownRiskHasAReasonEvenIfNoneWasGiven(Risk risk) {
        OptionalDouble none = OptionalDouble.empty();
        Flicker flicker = new Flicker(none, false, none, none, none, risk, 500, Optional.empty(), Optional.empty());
        assertThat(FlickerFields.json(flicker).contains("\"reason\"")).isEqualTo(risk == Risk.UNKNOWN);
    }
}
