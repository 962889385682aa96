package dev.luxd.sensors.vd6283;

import static dev.luxd.sensors.vd6283.FlickerFixture.lamp;
import static dev.luxd.sensors.vd6283.FlickerFixture.pwm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.sensors.flicker.UnknownReason;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.vd6283.FlickerFixture.Pin;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class Vd6283FlickerMeterTest {
    private static final Scene MAINS = lamp(Ripple.sine(100, 0.2));
    private static final Duration FAST = Duration.ofMillis(100);

    private static Flicker measure(Scene scene, Pin pin) {
        return new FlickerFixture(scene, pin, 1).measure();
    }

    private static void assertMains(Flicker flicker) {
        assertThat(flicker.frequency().orElseThrow()).isCloseTo(100, within(0.1));
        assertThat(flicker.modulation().orElseThrow()).isCloseTo(0.2, within(0.01));
        assertThat(flicker.risk()).isEqualTo(Risk.HIGH);
    }

    private static void assertNoVerdict(Flicker flicker) {
        assertThat(flicker.risk()).isEqualTo(Risk.UNKNOWN);
        assertThat(List.of(flicker.modulation(), flicker.index(), flicker.svm()))
                .allMatch(OptionalDouble::isEmpty);
    }

    @Test
    void sineGivesEveryFigureAndBothPlots() {
        Flicker flicker = measure(lamp(Ripple.sine(100, 0.25628)), Pin.NONE);
        assertThat(flicker.detected()).isTrue();
        assertThat(flicker.index().orElseThrow()).isCloseTo(0.25628 / Math.PI, within(0.001));
        assertThat(flicker.svm().orElseThrow()).isCloseTo(1, within(0.01));
        assertThat(flicker.bandwidth()).isEqualTo(500);
        Flicker.Plot spectrum = flicker.spectrum().orElseThrow();
        assertThat(spectrum.points())
                .hasSize(251)
                .filteredOn(point -> point > 0.01)
                .hasSize(1);
        assertThat(spectrum.points().get((int) Math.round(100 / spectrum.step())))
                .isCloseTo(0.256, within(0.003));
        Flicker.Plot waveform = flicker.waveform().orElseThrow();
        assertThat(waveform.step() * waveform.points().size()).isCloseTo(0.02, within(1e-4));
        assertThat(Collections.max(waveform.points())).isCloseTo(1.256, within(0.005));
    }

    @ParameterizedTest
    @CsvSource({
        "120, 0.02, NONE",
        "120, 0.06, LOW",
        "120, 0.3, HIGH",
        "100, 1, HIGH",
        "50, 0.05, HIGH",
        "7.3, 0.1, HIGH",
        "300, 0.15, LOW",
        "490, 0.5, HIGH"
    })
    void depthAndRiskFollowTheLight(double frequency, double modulation, Risk risk) {
        Flicker flicker = measure(lamp(Ripple.sine(frequency, modulation)), Pin.PDM);
        assertThat(flicker.frequency().orElseThrow()).isCloseTo(frequency, within(0.1));
        assertThat(flicker.modulation().orElseThrow()).isCloseTo(modulation, withinPercentage(5));
        assertThat(flicker.risk()).isEqualTo(risk);
    }

    @ParameterizedTest
    @ValueSource(doubles = {5, 50, 3000, 6000, 20_000})
    void burstChoosesItsOwnGain(double lux) {
        assertMains(measure(Scene.of(lux).withRipple(MAINS.ripple()), Pin.NONE));
    }

    @ParameterizedTest
    @CsvSource({"100, 0.05", "100, 0.5", "240, 0.3", "30, 0.5"})
    void slowPwmGivesItsRepetitionRate(double frequency, double duty) {
        Flicker flicker = measure(lamp(pwm(frequency, duty)), Pin.NONE);
        assertThat(flicker.frequency().orElseThrow()).isCloseTo(frequency, within(0.1));
        assertThat(flicker.risk()).isEqualTo(Risk.HIGH);
    }

    @ParameterizedTest
    @EnumSource(Pin.class)
    void steadyLightHasNoFrequency(Pin pin) {
        for (double lux : new double[] {3, 30, 500, 5000, 25_000}) {
            Flicker flicker = measure(Scene.of(lux), pin);
            assertThat(flicker.detected()).isFalse();
            assertThat(flicker.frequency()).isEmpty();
            assertThat(flicker.risk()).isEqualTo(Risk.NONE);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, DARK", "0.5, DARK", "29000, SATURATED", "100000, SATURATED"})
    void darknessAndClippingGiveNoVerdict(double lux, UnknownReason reason) {
        Flicker flicker = measure(Scene.of(lux).withRipple(MAINS.ripple()), Pin.NONE);
        assertNoVerdict(flicker);
        assertThat(flicker.reason()).contains(reason);
    }

    @Test
    void depthAtTheLimitOfAClassKeepsItsFiguresButGetsNoVerdict() {
        Flicker flicker = measure(lamp(Ripple.sine(100, 0.08)), Pin.NONE);
        assertThat(flicker.modulation().orElseThrow()).isCloseTo(0.08, within(0.001));
        assertThat(flicker.reason()).contains(UnknownReason.BORDERLINE);
    }

    @ParameterizedTest
    @CsvSource({"520, 0.5", "600, 0.5", "800, 0.9", "1000, 0.5", "1000, 0.05", "2000, 0.5", "4000, 0.2"})
    void fastPwmIsSeenButGetsNoVerdict(double frequency, double duty) {
        Flicker flicker = new FlickerFixture(lamp(pwm(frequency, duty)), Pin.NONE, 1).measure(0.0496, FAST);
        assertNoVerdict(flicker);
        assertThat(flicker.reason()).contains(UnknownReason.UNRESOLVED);
        assertThat(flicker.detected()).isTrue();
        assertThat(flicker.frequency()).isEmpty();
    }

    @Test
    void noPwmOutsideTheBlindSpotsIsCalledHarmless() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 60; i++) {
            double frequency = random.nextDouble(80, 1240);
            double duty = random.nextDouble(0.05, 0.95);
            if (Math.abs(frequency - 625) > 15) {
                assertThat(measure(lamp(pwm(frequency, duty)), Pin.NONE).risk())
                        .as("%.1f Hz, duty %.2f", frequency, duty)
                        .isIn(Risk.HIGH, Risk.UNKNOWN);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"PDM", "ANALOG"})
    void pinGivesTheFrequencyBeyondTheBurstAndVoidsTheVerdict(Pin pin) {
        for (double frequency : new double[] {520, 625, 1000, 1250, 2000}) {
            for (Ripple ripple : List.of(Ripple.sine(frequency, 0.03), pwm(frequency, 0.2))) {
                Flicker flicker = measure(lamp(ripple), pin);
                assertThat(flicker.frequency().orElseThrow()).isCloseTo(frequency, withinPercentage(0.1));
                assertThat(flicker.reason()).contains(UnknownReason.UNRESOLVED);
                assertNoVerdict(flicker);
            }
        }
    }

    /** At 1 lx the burst is blind, so the frequency is the pin's alone. */
    @ParameterizedTest
    @CsvSource({"PDM, 1000", "PDM, 100", "ANALOG, 1000", "ANALOG, 100"})
    void pinAloneIsWithinOnePercentAndGivesNoDepth(Pin pin, int interval) {
        for (double frequency : new double[] {100, 120, 333, 777, 1500, 2000}) {
            for (Ripple ripple : List.of(Ripple.sine(frequency, 0.5), pwm(frequency, 0.2))) {
                Flicker flicker = new FlickerFixture(Scene.of(1).withRipple(ripple), pin, 1)
                        .measure(0.0496, Duration.ofMillis(interval));
                assertThat(flicker.frequency().orElseThrow()).isCloseTo(frequency, withinPercentage(1));
                assertThat(flicker.reason()).contains(frequency < 500 ? UnknownReason.DARK : UnknownReason.UNRESOLVED);
                assertNoVerdict(flicker);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"NONE, 0.1008, 1000, 3", "PDM, 0.1008, 1000, 3", "PDM, 0.0496, 100, 7", "ANALOG, 0.0496, 100, 7"})
    void framesKeepTheirRhythmAndTheirSettings(Pin pin, double exposure, long interval, double seconds) {
        FlickerFixture fixture = new FlickerFixture(MAINS, pin, 1);
        assertMains(fixture.measure(exposure, Duration.ofMillis(interval)));
        assertThat(fixture.seconds() - fixture.frameStarts.get(0) / 1e9).isLessThan(seconds);
        for (int i = 1; i < fixture.frames.size(); i++) {
            assertThat(fixture.frameStarts.get(i) - fixture.frameStarts.get(i - 1))
                    .isEqualTo(interval * 1_000_000);
        }
        fixture.frames.add(fixture.sensor.measure(Waiter.patient(fixture.time)).orElseThrow());
        assertThat(fixture.frames).hasSizeGreaterThan(2).allSatisfy(frame -> {
            assertThat(frame.values().amount(Field.EXPOSURE)).isEqualTo(exposure);
            assertThat(frame.values().amount(Field.gain("clear"))).isEqualTo(1);
            assertThat(frame.values().amount(Field.ILLUMINANCE)).isCloseTo(500, withinPercentage(1));
        });
    }

    @Test
    void withNoIdleTimeItIsMadeInOnePiece() {
        FlickerFixture fixture = new FlickerFixture(MAINS, Pin.PDM, 1);
        assertMains(fixture.sensor
                .flicker(Duration.ZERO, Waiter.patient(fixture.time))
                .orElseThrow());
    }

    @Test
    void withNoIdleTimeItIsMadeInOnePieceThoughTheLastOneWasNot() {
        FlickerFixture fixture = new FlickerFixture(MAINS, Pin.NONE, 1);
        assertMains(fixture.measure(0.0496, Duration.ofSeconds(1)));
        assertMains(fixture.sensor
                .flicker(Duration.ZERO, Waiter.patient(fixture.time))
                .orElseThrow());
    }

    @Test
    void shortGapsAreSkippedForASecond() {
        FlickerFixture fixture = new FlickerFixture(MAINS, Pin.NONE, 1);
        long before = fixture.time.nanos();
        assertThat(fixture.sensor.flicker(Duration.ofMillis(5), Waiter.patient(fixture.time)))
                .isEmpty();
        assertThat(fixture.time.nanos()).isEqualTo(before);
        assertMains(fixture.measure(0.0896, FAST));
        assertThat(fixture.frames).hasSize(11);
    }

    @ParameterizedTest
    @CsvSource({"PDM, 15", "ANALOG, 45"})
    void isCancelledPromptlyAtAnyMomentAndResumesLater(Pin pin, long millis) {
        for (long after = 1; after < 600; after += 37) {
            FlickerFixture fixture = new FlickerFixture(MAINS, pin, after);
            long cancelAt = fixture.time.nanos() + after * 1_000_000;
            Waiter waiter = pause -> {
                fixture.time.sleep(Duration.ofNanos(Math.min(pause.toNanos(), cancelAt - fixture.time.nanos())));
                return fixture.time.nanos() < cancelAt;
            };
            assertThat(fixture.sensor.flicker(Duration.ZERO, waiter)).isEmpty();
            assertThat(fixture.time.nanos() - cancelAt).isLessThan(millis * 1_000_000);
            Frame frame = fixture.sensor.measure(Waiter.patient(fixture.time)).orElseThrow();
            assertThat(frame.values().amount(Field.ILLUMINANCE)).isCloseTo(500, withinPercentage(1));
            assertMains(fixture.sensor
                    .flicker(Duration.ZERO, Waiter.patient(fixture.time))
                    .orElseThrow());
        }
    }

    @Test
    void restartingDropsWhatWasMeasured() {
        FlickerFixture fixture = new FlickerFixture(lamp(pwm(1000, 0.5)), Pin.PDM, 1);
        assertThat(fixture.sensor.flicker(Duration.ofMillis(900), Waiter.patient(fixture.time)))
                .isEmpty();
        fixture.scene = seconds -> MAINS;
        fixture.sensor.restartFlicker();
        assertMains(fixture.measure());
    }

    @ParameterizedTest
    @ValueSource(doubles = {1.05, 1.2, 1.8})
    void chipThatWasResetGivesNoResult(double at) {
        FlickerFixture fixture = new FlickerFixture(MAINS, Pin.PDM, 1);
        Waiter waiter = pause -> {
            fixture.time.sleep(pause);
            if (fixture.seconds() > at) {
                fixture.write(Registers.SOFT_RESET, 1);
            }
            return true;
        };
        assertThatThrownBy(() -> fixture.sensor.flicker(Duration.ZERO, waiter))
                .isInstanceOfSatisfying(
                        SensorException.class, e -> assertThat(e.reason()).isEqualTo(SensorException.Reason.RESET));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.02, 0.2})
    void changeOfLevelGivesNoFalseVerdict(double modulation) {
        SplittableRandom random = new SplittableRandom(2);
        Ripple ripple = Ripple.sine(120, modulation);
        for (double factor : new double[] {0.01, 0.5, 0.9, 0.98, 1.01, 1.05, 1.3, 10}) {
            for (Duration interval : List.of(FAST, Duration.ofSeconds(1))) {
                double at = random.nextDouble(1.1, 2.8);
                FlickerFixture fixture = new FlickerFixture(MAINS, Pin.NONE, 1);
                fixture.scene =
                        seconds -> Scene.of(seconds < at ? 500 : 500 * factor).withRipple(ripple);
                Flicker flicker = fixture.measure(0.0496, interval);
                String trial = factor + " at " + at + " s, every " + interval;
                assertThat(flicker.risk()).as(trial).isEqualTo(modulation > 0.1 ? Risk.HIGH : Risk.NONE);
                assertThat(flicker.detected()).as(trial).isEqualTo(modulation > 0);
                assertThat(flicker.modulation().orElseThrow()).as(trial).isCloseTo(modulation, within(0.02));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {10, 20, 30})
    void flickerInStepWithTheFramesGetsNoWrongFrequency(double frequency) {
        for (int seed = 0; seed < 6; seed++) {
            Flicker flicker =
                    new FlickerFixture(lamp(Ripple.sine(frequency, 0.3)), Pin.NONE, seed).measure(0.0592, FAST);
            assertThat(flicker.frequency().orElse(frequency)).isCloseTo(frequency, within(0.5));
            assertThat(flicker.risk()).isIn(Risk.HIGH, Risk.UNKNOWN);
        }
    }

    @Test
    void pinDoesNotReportAHarmonicOfSlowFlicker() {
        assertThat(measure(Scene.of(1).withRipple(pwm(26, 0.13)), Pin.PDM).frequency())
                .isEmpty();
    }

    @Test
    void lightThatNeverSettlesGetsNoVerdict() {
        FlickerFixture fixture = new FlickerFixture(MAINS, Pin.NONE, 1);
        fixture.scene = seconds -> Scene.of(500 + 100 * Math.sin(2 * seconds));
        assertNoVerdict(fixture.measure(0.0496, FAST));
    }

    @Test
    void shotsWhoseStartWasHeldUpAreDropped() {
        FlickerFixture fixture = new FlickerFixture(MAINS, Pin.NONE, 1);
        fixture.delayedStartShare = 0.4;
        assertMains(fixture.measure());
    }
}
