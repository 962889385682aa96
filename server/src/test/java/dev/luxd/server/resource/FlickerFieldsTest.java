package dev.luxd.server.resource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.AcCoupledSignal;
import dev.luxd.sensors.flicker.BurstAnalyser;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.sensors.flicker.UnknownReason;
import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FlickerFieldsTest {
    @ParameterizedTest
    @EnumSource(UnknownReason.class)
    void everyReasonIsServedAsADocumentedWord(UnknownReason reason) throws IOException {
        String word = FlickerFields.word(reason);
        assertThat(FlickerFields.json(BurstAnalyser.inconclusive(reason, 0.0016, false), Values.NONE))
                .contains("\"risk\":\"unknown\",\"reason\":\"" + word + "\"");
        assertThat(Files.readString(Program.ROOT.resolve("docs/flicker.md"))).contains("\n| `" + word + "` | ");
    }

    @ParameterizedTest
    @EnumSource(Risk.class)
    void onlyAnUnknownRiskHasAReasonEvenIfNoneWasGiven(Risk risk) {
        OptionalDouble none = OptionalDouble.empty();
        Flicker flicker = new Flicker(none, false, none, none, none, risk, 500, Optional.empty(), Optional.empty());
        assertThat(FlickerFields.json(flicker, Values.NONE).contains("\"reason\""))
                .isEqualTo(risk == Risk.UNKNOWN);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 5, 100, 503})
    void aBurstsSpectrumEndsAtTheBandwidthAndHoldsTheLine(double frequency) {
        Flicker flicker = burst(frequency);
        Flicker.Plot plot = flicker.spectrum().orElseThrow();
        assertThat(plot.step() * (plot.points().size() - 1)).isCloseTo(flicker.bandwidth(), within(1e-3));
        assertThat(plot.points().stream().anyMatch(amplitude -> amplitude > 0.25))
                .isEqualTo(frequency > 0);
        Values fields = FlickerFields.spectrum(flicker, FlickerSource.SPI);
        assertThat(fields.amount(new Field("bandwidth", Unit.HERTZ))).isEqualTo(flicker.bandwidth());
        assertThat(fields.entries())
                .containsAllEntriesOf(FlickerSource.I2C.asField().entries());
    }

    @Test
    void aPinsSpectrumSaysSoAndEndsWithThePinsRange() {
        double[] signal = IntStream.range(0, 4000)
                .mapToDouble(i -> 0.5 * Math.sin(2 * Math.PI * 625 * i / 16_000))
                .toArray();
        Flicker flicker = new AcCoupledSignal(List.of(signal), 16_000).supplement(burst(0), 0.0016);
        Values fields = FlickerFields.spectrum(flicker, FlickerSource.SPI);
        assertThat(fields.amount(new Field("bandwidth", Unit.HERTZ))).isBetween(1980.0, 2000.0);
        assertThat(fields.entries())
                .containsAllEntriesOf(FlickerSource.SPI.asField().entries());
    }

    /** A lamp with 30 % of ripple, or a steady one at 0 Hz. */
    private static Flicker burst(double frequency) {
        double[] times = new SplittableRandom(1).doubles(128, 0, 2).sorted().toArray();
        double angle = Math.PI * frequency * 0.0016;
        double depth = frequency == 0 ? 0 : 0.3 * Math.sin(angle) / angle;
        double[] levels = Arrays.stream(times)
                .map(time -> 500 * (1 + depth * Math.sin(2 * Math.PI * frequency * time)))
                .toArray();
        return BurstAnalyser.analyse(times, levels, 0.0016, 0.25);
    }
}
