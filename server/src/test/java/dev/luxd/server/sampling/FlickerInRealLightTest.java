package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.sensors.flicker.UnknownReason;
import dev.luxd.sensors.simulation.Clipping;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Flicker through the sampler, in light and on boards that are not ideal. */
class FlickerInRealLightTest {
    private static final Imperfections BOARD = Imperfections.NONE.withBus(400_000, 0.02);
    private static final Scene MAINS = Scene.of(500).withRipple(Ripple.sine(100, 0.3));

    private static void assertSteady(Flicker flicker) {
        assertThat(flicker.reason()).isEmpty();
        assertThat(flicker.detected()).isFalse();
        assertThat(flicker.risk()).isEqualTo(Risk.NONE);
    }

    private static void assertLamp(Flicker flicker, double frequency, double modulation, Risk risk) {
        assertThat(flicker.reason()).isEmpty();
        assertThat(flicker.risk()).isEqualTo(risk);
        assertThat(flicker.frequency().orElseThrow()).isCloseTo(frequency, within(0.1));
        assertThat(flicker.modulation().orElseThrow()).isCloseTo(modulation, within(0.003 + 0.03 * modulation));
    }

    @ParameterizedTest
    @CsvSource({"1, 0.005", "0.1, 0.005", "1, 0.02", "0.25, 0.01"})
    void driftingDaylightIsSteady(double interval, double drift) {
        FlickerRun run = new FlickerRun(Scene.of(500).withRipple(Ripple.NONE.drifting(drift)), interval, BOARD);
        assertThat(run.resultsAfter(90)).hasSizeGreaterThan(6).allSatisfy(FlickerInRealLightTest::assertSteady);
    }

    @ParameterizedTest
    @CsvSource({"1, 0.02, NONE", "1, 0.05, LOW", "1, 0.3, HIGH", "0.1, 0.02, NONE", "0.1, 0.05, LOW", "0.1, 1, HIGH"})
    void lampInDriftingLightIsMeasured(double interval, double modulation, Risk risk) {
        Scene scene = Scene.of(500).withRipple(Ripple.sine(120, modulation).drifting(0.005));
        assertThat(new FlickerRun(scene, interval, BOARD).resultsAfter(60))
                .hasSizeGreaterThan(4)
                .allSatisfy(flicker -> assertLamp(flicker, 120, modulation, risk));
    }

    @ParameterizedTest
    @CsvSource({"3, 0.25", "3, 0.5", "5, 0.7", "10, 1", "10, 1.5", "500, 3"})
    void readNoiseIsNotFlicker(double lux, double noise) {
        assertThat(new FlickerRun(Scene.of(lux), 1, BOARD.withNoise(noise)).resultsAfter(100))
                .hasSizeGreaterThan(9)
                .allSatisfy(FlickerInRealLightTest::assertSteady);
    }

    @Test
    void noiseThatCouldHideRippleGivesNoVerdictButDeepRippleIsMeasured() {
        Imperfections noisy = BOARD.withNoise(2);
        assertThat(new FlickerRun(Scene.of(3), 1, noisy).resultsAfter(30))
                .isNotEmpty()
                .allMatch(flicker -> !flicker.detected() && flicker.reason().equals(Optional.of(UnknownReason.NOISY)));
        assertThat(new FlickerRun(Scene.of(3).withRipple(MAINS.ripple()), 1, noisy).resultsAfter(30))
                .isNotEmpty()
                .allMatch(flicker -> flicker.risk() == Risk.HIGH);
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "0.5, 1", "1.5, 0.5", "0, 0.22", "0, 0.1", "0, 2"})
    void framesKeepTheirIntervalInTheDark(double lux, double interval) {
        FlickerRun run = new FlickerRun(Scene.of(lux), interval, BOARD.withDark(1));
        assertThat(run.resultsAfter(40))
                .hasSizeGreaterThan(3)
                .allSatisfy(flicker -> assertThat(flicker.reason()).contains(UnknownReason.DARK));
        assertThat(run.longestWaitForAFrame().toMillis() / 1e3).isLessThan(interval + 0.03);
    }

    @ParameterizedTest
    @CsvSource({"3.5, 0.25, 500", "3.5, 0.25, 20", "3.5, 0.25, 3000", "3.5, 1, 500", "3.5, 0.1, 500", "7, 0.2, 500"})
    void slowDeepFlickerGetsAVerdictWhileTheRangeHunts(double frequency, double interval, double lux) {
        FlickerRun run = new FlickerRun(Scene.of(lux).withRipple(Ripple.sine(frequency, 1)), interval, BOARD);
        assertThat(run.awaitResult()).isLessThan(FlickerRun.TIME_LIMIT);
        assertThat(run.resultsAfter(30))
                .hasSizeGreaterThan(2)
                .allSatisfy(flicker -> assertLamp(flicker, frequency, 1, Risk.HIGH));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.25, 0.5, 1})
    void checksForClippedPulsesDoNotCostTheBurst(double interval) {
        FlickerRun run = new FlickerRun(Scene.of(8000).withRipple(MAINS.ripple()), interval, BOARD);
        assertThat(run.awaitResult()).isLessThan(Duration.ofSeconds(8));
        assertLamp(run.current().orElseThrow(), 100, 0.3, Risk.HIGH);
    }

    @Test
    void busyBoardGivesVerdictsAndKeepsItsFrames() {
        FlickerRun run = new FlickerRun(MAINS, 0.2, BOARD.withBus(100_000, 0.3));
        assertThat(run.resultsAfter(60))
                .hasSizeGreaterThan(2)
                .allSatisfy(flicker -> assertLamp(flicker, 100, 0.3, Risk.HIGH));
        assertThat(run.longestWaitForAFrame()).isLessThan(Duration.ofMillis(260));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.3, 0.6, 1})
    void thereIsAResultInTimeHoweverBusyTheBoard(double lateShare) {
        for (double interval : new double[] {0, 0.02, 0.06, 0.1, 0.125, 0.2, 0.25, 1, 60}) {
            FlickerRun run = new FlickerRun(MAINS, interval, BOARD.withBus(100_000, lateShare));
            assertThat(run.awaitResult()).as("interval %s", interval).isLessThan(FlickerRun.TIME_LIMIT);
            Flicker flicker = run.current().orElseThrow();
            if (!flicker.reason().equals(Optional.of(UnknownReason.BUSY))) {
                assertLamp(flicker, 100, 0.3, Risk.HIGH);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {100, 120, 60, 50, 40})
    void noAliasIsReportedAtTenFramesASecond(double frequency) {
        Scene scene = Scene.of(500).withRipple(Ripple.sine(frequency, 0.3));
        List<Flicker> results = new FlickerRun(scene, 0.1, BOARD.withBus(100_000, 0.02)).resultsAfter(120);
        assertThat(results).hasSizeGreaterThan(6).allSatisfy(flicker -> {
            boolean mayBeUnknown = frequency < 100 && flicker.reason().equals(Optional.of(UnknownReason.ALIASED));
            if (!mayBeUnknown) {
                assertLamp(flicker, frequency, 0.3, Risk.HIGH);
            }
        });
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.2, 0.5, 0.8})
    void strobeInStepWithTheFramesIsNeverSteady(double duty) {
        for (int millis = 0; millis < 100; millis += 10) {
            double delay = millis / 1e3;
            Ripple strobe = (from, to) -> Ripple.pulses(10, duty).mean(from + delay, to + delay);
            FlickerRun run = new FlickerRun(Scene.of(100).withRipple(strobe), 0.1, BOARD);
            run.awaitResult();
            assertThat(run.current().orElseThrow().risk()).as("delay %s", delay).isIn(Risk.HIGH, Risk.UNKNOWN);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {500, 5500, 22_000})
    void pulsesThatClipUnseenAreNotCalledHarmless(double daylight) {
        Ripple pulses = Ripple.pulses(100, 0.05);
        Scene scene = Scene.of(daylight).withRipple((from, to) -> 0.95 + 0.05 * pulses.mean(from, to));
        FlickerRun run = new FlickerRun(scene, 1, BOARD.withClipping(Clipping.EACH_INSTANT));
        run.awaitResult();
        assertThat(run.current().orElseThrow().risk()).isIn(Risk.HIGH, Risk.UNKNOWN);
    }

    @ParameterizedTest
    @CsvSource({"300, 4000", "700, 4000", "500, 2700", "20000, 4000"})
    void anotherLampOutdatesTheResultAtTheNextFrame(double lux, double cct) {
        for (int seconds = 0; seconds < 12; seconds++) {
            FlickerRun run = new FlickerRun(Scene.of(500), 1, BOARD);
            run.awaitResult();
            run.fixture.runFor(Duration.ofSeconds(seconds));
            run.fixture.scene = Scene.of(lux).withCct(cct).withRipple(MAINS.ripple());
            run.fixture.nextFrame();
            assertThat(run.current()).as("after %d s", seconds).isEmpty();
            assertThat(run.awaitResult()).isLessThan(Duration.ofSeconds(5));
            assertLamp(run.current().orElseThrow(), 100, 0.3, Risk.HIGH);
        }
    }

    @Test
    void lampAfterLampIsNoticed() {
        FlickerRun run = new FlickerRun(MAINS, 1, BOARD);
        for (int lamp = 0; lamp < 8; lamp++) {
            run.awaitResult();
            run.fixture.runFor(Duration.ofSeconds(5));
            run.fixture.scene = MAINS.withCct(lamp % 2 == 0 ? 2700 : 4000);
            run.fixture.nextFrame();
            assertThat(run.current()).as("lamp %d", lamp).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "1, 3", "1, 6", "0.1, 1", "0.1, 5", "0.1, 9"})
    void lightThatKeepsChangingStillHasResults(double interval, double secondsPerLevel) {
        Ripple steps = (from, to) -> MAINS.ripple().mean(from, to) * Math.pow(1.5, (int) (from / secondsPerLevel) % 5);
        FlickerRun run = new FlickerRun(Scene.of(50).withRipple(steps), interval, BOARD);
        Duration without = Duration.ZERO;
        while (run.fixture.nanos() < 120e9) {
            Duration wait = run.awaitResult();
            assertThat(wait).isLessThan(FlickerRun.TIME_LIMIT);
            without = without.plus(wait);
            run.fixture.nextFrame();
        }
        assertThat(without).isLessThan(Duration.ofSeconds(60));
        assertThat(run.resultsAfter(0))
                .allMatch(flicker ->
                        flicker.risk() == Risk.HIGH || flicker.reason().isPresent());
    }
}
