package dev.luxd.sensors.ranging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same solver on chips with one coarse gain, and with none. */
class AutoRangeOtherChipsTest {
    private static final Duration SECOND = Duration.ofSeconds(1);

    @ParameterizedTest
    @CsvSource({
        "apds9900, 0.1, 5000",
        "apds9901, 0.1, 5000",
        "apds9930, 0.1, 10000",
        "tsl4531, 100, 200000",
        "bh1750, 10, 120000",
        "veml7700, 0.5, 100000",
        "tsl2591, 0.01, 100000"
    })
    void theThirdFrameAfterAnyStepIsWithinTwoPercent(String chip, double lowest, double highest) {
        AutoRangedSensor fixture = new AutoRangedSensor(chip, SECOND);
        double worst = 0;
        for (double from : AutoRangedSensor.levels(lowest, highest, 12)) {
            for (double to : AutoRangedSensor.levels(lowest, highest, 12)) {
                fixture.measureFrames(Scene.of(from), 3);
                worst = Math.max(worst, Math.abs(fixture.errorPercent(Scene.of(to), 3)));
            }
        }
        System.out.printf("%s, third frame after a step: off by %.2f %% at most%n", chip, worst);
        assertThat(worst).isLessThan(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"apds9900", "apds9930", "apds9950", "apds9960", "tsl4531", "bh1750", "veml7700", "tsl2591"})
    void neverOscillates(String chip) {
        AutoRangedSensor fixture = new AutoRangedSensor(chip, SECOND);
        for (double lux : AutoRangedSensor.levels(0.01, 300_000, 60)) {
            Scene lamp = Scene.of(lux).withRipple(Ripple.sine(120, 1));
            fixture.measureFrames(lamp, 3);
            int settled = fixture.changes();
            fixture.measureFrames(lamp, 8);
            assertThat(fixture.changes()).as("changes at %s lx", lux).isEqualTo(settled);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"apds9950", "apds9960"})
    void aChipWithoutLuxGetsEnoughCounts(String chip) {
        AutoRangedSensor fixture = new AutoRangedSensor(chip, SECOND);
        for (double lux : new double[] {1, 10_000, 3, 300, 30, 3000}) {
            assertThat(fixture.measureFrames(Scene.of(lux), 3).amount(Field.counts("clear")))
                    .isGreaterThan(500);
        }
    }

    @ParameterizedTest
    @CsvSource({"1000, 100, 0.4", "1000, 20000, 0.2", "1000, 100000, 0.1", "300, 100, 0.2", "50, 100, 0.1"})
    void aChipWithoutGainIsRangedByItsExposure(int millis, double lux, double exposure) {
        Values frame = new AutoRangedSensor("tsl4531", Duration.ofMillis(millis)).measureFrames(Scene.of(lux), 3);
        assertThat(frame.amount(Field.EXPOSURE)).isEqualTo(exposure);
    }

    @Test
    void lightBeyondTheChipIsSaturatedAtTheLowestGain() {
        Values frame = new AutoRangedSensor("apds9900", SECOND).measureFrames(Scene.of(10_000), 3);
        assertThat(frame.isOn(Field.SATURATED)).isTrue();
        assertThat(frame.amount(Field.GAIN)).isEqualTo(1);
    }

    @Test
    void saturationThatTheCountsDoNotShowLowersTheGain() {
        Description chip = Chips.named("apds9960").orElseThrow().description();
        Values settings = chip.defaults().with(Field.GAIN, 16);
        Map<String, Double> raw = Map.of("clear", 9000.0, "red", 3000.0, "green", 3000.0, "blue", 3000.0);
        Frame frame = new Frame(settings.with(Field.SATURATED, true), raw);
        assertThat(new AutoRange(chip).next(settings, frame, SECOND).amount(Field.GAIN))
                .isEqualTo(1);
    }
}
