package dev.luxd.sensors.ranging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Clipping;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lamps that are dimmed by PWM, on chips that clip in each step or at each instant. Prints the figures that the manual quotes. */
class PulsedLightTest {
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final Imperfections STEP_CLIPPING = Imperfections.NONE.withClipping(Clipping.EACH_STEP);

    /** Clipping at each instant is slow to simulate, and so gets fewer lamps. */
    @ParameterizedTest
    @CsvSource({
        "vd6283, EACH_STEP, 400", "vd6283, EACH_INSTANT, 40",
        "apds9900, EACH_STEP, 400", "apds9900, EACH_INSTANT, 40",
        "apds9930, EACH_STEP, 400", "apds9930, EACH_INSTANT, 40",
        "tsl2591, EACH_STEP, 400", "tsl2591, EACH_INSTANT, 40"
    })
    void everyFrameAfterASwitchToPulsesIsWithinFivePercentOrFlagged(String chip, Clipping clipping, int lamps) {
        AutoRangedSensor sensor = new AutoRangedSensor(chip, SECOND, Imperfections.NONE.withClipping(clipping));
        Random random = new Random(5);
        // In brighter light a TSL2591 cannot tell fast pulses from sunlight, since it has no short exposures.
        double brightest = chip.equals("tsl2591") ? 50_000 : 90_000;
        double worst = 0;
        int measured = 0;
        for (int lamp = 0; lamp < lamps; lamp++) {
            double hertz = 100 * Math.pow(20, random.nextDouble());
            double duty = 0.05 * Math.pow(19, random.nextDouble());
            double lux = 30 * Math.pow(brightest / 30, random.nextDouble());
            sensor.measureFrames(Scene.of(lux * Math.min(1, 0.01 + 3 * random.nextDouble())), 2);
            for (int frame = 1; frame <= 4; frame++) {
                double error = Math.abs(sensor.errorPercent(Scene.of(lux).withRipple(Ripple.pulses(hertz, duty)), 1));
                if (Double.isFinite(error)) {

                    assertThat(error)
                            .as("%.0f lx, %.0f Hz, duty %.2f, frame %d", lux, hertz, duty, frame)
                            .isLessThan(5);
                    worst = Math.max(worst, error);
                    measured++;
                }
            }
        }
        System.out.printf(
                "%s, %s: %d of %d frames have lux, off by %.1f %% at most%n",
                chip, clipping, measured, 4 * lamps, worst);
        assertThat(measured).isGreaterThan(lamps);
    }

    @ParameterizedTest
    @CsvSource({
        "vd6283, EACH_STEP",
        "vd6283, EACH_INSTANT",
        "apds9930, EACH_STEP",
        "apds9930, EACH_INSTANT",
        "tsl2591, EACH_STEP",
        "tsl2591, EACH_INSTANT"
    })
    void aDimmedRoomLampIsMeasuredAndNotJustFlagged(String chip, Clipping clipping) {
        AutoRangedSensor sensor = new AutoRangedSensor(chip, SECOND, Imperfections.NONE.withClipping(clipping));
        Scene lamp = Scene.of(800).withRipple(Ripple.pulses(100, 0.1));
        sensor.measureFrames(lamp, 4);
        for (int i = 0; i < 10; i++) {
            assertThat(sensor.errorPercent(lamp, 1)).isCloseTo(0, within(5.0));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {10, 66.67})
    void clippingAtAGainThatWasSetByHandIsFlagged(double gain) {
        AutoRangedSensor sensor = new AutoRangedSensor("vd6283", SECOND, STEP_CLIPPING);
        for (String channel : List.of("red", "green", "blue")) {
            sensor.set(Values.NONE.with(Field.gain(channel), gain));
        }
        Scene steady = Scene.of(12_000 / gain);
        assertThat(sensor.errorPercent(steady, 1)).isCloseTo(0, within(1.0));

        Values frame = sensor.measureFrames(steady.withRipple(Ripple.pulses(100, 0.1)), 1);
        assertThat(frame.isOn(Field.SATURATED)).isTrue();
        assertThat(frame.only(List.of(Field.ILLUMINANCE, Field.CCT, Field.counts("green"))))
                .isEqualTo(Values.NONE);
        assertThat(frame.amount(Field.gain("green"))).isEqualTo(gain);
    }

    @Test
    void aChipWithoutLuxFlagsClippedPulsesToo() {
        AutoRangedSensor sensor = new AutoRangedSensor("apds9960", SECOND, STEP_CLIPPING);
        Scene lamp = Scene.of(8000).withRipple(Ripple.pulses(100, 0.1));
        assertThat(sensor.measureFrames(lamp, 4).isOn(Field.SATURATED)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(doubles = {-1, 1})
    void driftingDaylightIsNeverFlaggedWhateverTheGainError(double gainError) {
        AutoRangedSensor sensor = new AutoRangedSensor(
                "vd6283", SECOND, STEP_CLIPPING.withGainError(gainError).withBus(100_000, 0.3));
        for (double lux : AutoRangedSensor.levels(1, 20_000, 60)) {
            Scene daylight = Scene.of(lux).withRipple(Ripple.NONE.drifting(0.02));
            assertThat(sensor.measureFrames(daylight, 2).isOn(Field.SATURATED))
                    .as("%s lx", lux)
                    .isFalse();
        }
    }

    static Stream<Arguments> everyChipAndGainError() {
        return Chips.all().stream()
                .flatMap(chip -> DoubleStream.of(-1, 0, 1).mapToObj(error -> Arguments.of(chip.name(), error)));
    }

    @ParameterizedTest
    @MethodSource("everyChipAndGainError")
    void steadyLightFromStarlightToSunlightIsNeverFlagged(String chip, double gainError) {
        AutoRangedSensor sensor = new AutoRangedSensor(
                chip, SECOND, STEP_CLIPPING.withGainError(gainError).withDark(1));
        double[] levels = AutoRangedSensor.levels(0.001, 130_000, 80);
        for (int i = 0; i < 3 * levels.length; i++) {
            // Up in small steps, and then in jumps of both directions.
            double lux = levels[i < levels.length ? i : i * 37 % levels.length];
            sensor.measureFrames(Scene.of(lux), 2);
            assertThat(sensor.flagged()).as("%s lx", lux).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 0.1", "25, 0.2", "428, 0.6", "9876, 0.1", "9876, 0.6"})
    void steadyLightIsNeverFlaggedAtACoarseGainThatWasSetByHand(double gain, double exposure) {
        for (double gainError : new double[] {-1, 1}) {
            AutoRangedSensor sensor = new AutoRangedSensor("tsl2591", SECOND, STEP_CLIPPING.withGainError(gainError));
            sensor.set(Values.NONE.with(Field.GAIN, gain).with(Field.EXPOSURE, exposure));
            for (double lux : AutoRangedSensor.levels(1000 / gain, 130_000 / gain, 60)) {
                sensor.measureFrames(Scene.of(lux), 1);
            }
            assertThat(sensor.checks()).isPositive();
            assertThat(sensor.flagged()).isZero();
        }
    }

    @Test
    void clippingAtACoarseGainThatWasSetByHandIsFlagged() {
        AutoRangedSensor sensor = new AutoRangedSensor("tsl2591", SECOND, STEP_CLIPPING);
        sensor.set(Values.NONE.with(Field.GAIN, 25));
        assertThat(sensor.measureFrames(Scene.of(1500).withRipple(Ripple.pulses(100, 0.1)), 1)
                        .isOn(Field.SATURATED))
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"bh1750", "veml7700"})
    void aChipWithNoKnownConverterLimitTakesNoSecondFrame(String chip) {
        AutoRangedSensor sensor = new AutoRangedSensor(chip, SECOND);
        for (double lux : AutoRangedSensor.levels(1, 100_000, 30)) {
            sensor.measureFrames(Scene.of(lux), 2);
        }
        assertThat(sensor.checks()).isZero();
    }

    @Test
    void factoryCalibrationThatDiffersBetweenGainsLeavesNoDoubt() {
        AutoRangedSensor sensor = new AutoRangedSensor("vd6283", SECOND, STEP_CLIPPING);
        sensor.set(Values.NONE.with(Field.gain("green"), 25).with(Field.gain("blue"), 25));
        sensor.measureFrames(Scene.of(200), 1);
        assertThat(sensor.checks()).isOne();
        assertThat(sensor.lastFrameTime()).as("two frames and no single steps").isLessThan(Duration.ofMillis(250));
    }

    @Test
    void roomLightNeedsNoSecondFrameAndFastFramesNeedFew() {
        AutoRangedSensor sensor = new AutoRangedSensor("vd6283", Duration.ofMillis(100));
        sensor.measureFrames(Scene.of(500), 100);
        assertThat(sensor.checks()).isZero();
        sensor.measureFrames(Scene.of(5000), 100);
        assertThat(sensor.checks()).isBetween(2, 6);
    }
}
