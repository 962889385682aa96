package dev.luxd.sensors.ranging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ranges the VD6283's driver on its simulator, and prints the figures that the manual quotes. */
class AutoRangeTest {
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final AutoRangedSensor fixture = new AutoRangedSensor("vd6283", SECOND);

    @ParameterizedTest
    @CsvSource({"0, 4000", "0, 2000", "0, 6500", "100, 4000", "120, 4000"})
    void theThirdFrameAfterAnyStepIsWithinTwoPercent(double hertz, double kelvin) {
        // The crests of a lamp at full depth are twice its level, and must be within the range too.
        double[] levels = AutoRangedSensor.levels(0.1, hertz == 0 ? 25_000 : 15_000, 20);
        double worst = 0;
        for (double from : levels) {
            for (double to : levels) {
                fixture.measureFrames(lamp(from, hertz, 1).withCct(kelvin), 3);
                worst = Math.max(
                        worst, Math.abs(fixture.errorPercent(lamp(to, hertz, 1).withCct(kelvin), 3)));
            }
        }
        System.out.printf("third frame after a step, %.0f Hz, %.0f K: off by %.2f %% at most%n", hertz, kelvin, worst);
        assertThat(worst).isLessThan(2);
    }

    @ParameterizedTest
    @CsvSource({"0, 1000", "100, 1000", "120, 1000", "100, 100", "120, 100", "120, 0"})
    void neverOscillates(double hertz, int millis) {
        AutoRangedSensor paced = new AutoRangedSensor("vd6283", Duration.ofMillis(millis));
        for (double lux : AutoRangedSensor.levels(0.001, 100_000, 80)) {
            paced.measureFrames(lamp(lux, hertz, 1), 3);
            int settled = paced.changes();
            paced.measureFrames(lamp(lux, hertz, 1), 12);
            // Ripple may tip a gain over the edge of its hysteresis once. Going back would be a second change.
            assertThat(paced.changes() - settled).as("changes at %s lx", lux).isLessThanOrEqualTo(hertz == 0 ? 0 : 1);
        }
    }

    /** Such exposures let up to a quarter of the ripple through, which may tip a gain over once, but never back. */
    @ParameterizedTest
    @CsvSource({"100, 30", "120, 20", "100, 15", "120, 15"})
    void neverOscillatesAtIntervalsTooShortToCancelRipple(double hertz, int millis) {
        AutoRangedSensor paced = new AutoRangedSensor("vd6283", Duration.ofMillis(millis));
        for (double lux : AutoRangedSensor.levels(1, 25_000, 30)) {
            paced.measureFrames(lamp(lux, hertz, 1), 3);
            int settled = paced.changes();
            Set<Values> seen = new HashSet<>(Set.of(paced.settings()));
            for (int i = 0; i < 30; i++) {
                paced.measureFrames(lamp(lux, hertz, 1), 1);
                seen.add(paced.settings());
            }
            assertThat(seen).as("settings at %s lx", lux).hasSize(1 + paced.changes() - settled);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "100, 0.3", "120, 0.3"})
    void luxDoesNotJumpAtAChangeOfRange(double hertz, double modulation) {
        double worst = 0;
        for (double[] ramp :
                List.of(AutoRangedSensor.levels(0.1, 25_000, 400), AutoRangedSensor.levels(25_000, 0.1, 400))) {
            fixture.measureFrames(lamp(ramp[0], hertz, modulation), 3);
            for (double lux : ramp) {
                int changes = fixture.changes();
                double before = fixture.errorPercent(lamp(lux, hertz, modulation), 1);
                if (fixture.changes() > changes) {
                    worst = Math.max(worst, Math.abs(fixture.errorPercent(lamp(lux, hertz, modulation), 1) - before));
                }
            }
        }
        System.out.printf("%d changes of range, %.0f Hz: jumps of %.2f %% at most%n", fixture.changes(), hertz, worst);
        assertThat(fixture.changes()).isGreaterThan(30);
        assertThat(worst).isLessThan(1);
    }

    @ParameterizedTest
    @CsvSource({"1000, 2700, 0.1", "1000, 4000, 0.1", "1000, 6500, 0.1", "100, 4000, 2"})
    void theRangeReachesFromMoonlightToDaylight(int millis, double kelvin, double promised) {
        AutoRangedSensor paced = new AutoRangedSensor("vd6283", Duration.ofMillis(millis));
        double lowest = lastRightLevel(paced, kelvin, 2 * promised, 1 / 1.05);
        double highest = lastRightLevel(paced, kelvin, 24_000, 1.01);
        System.out.printf("within 2 %% every %d ms, %.0f K: %.3f to %.0f lx%n", millis, kelvin, lowest, highest);
        assertThat(lowest).isLessThan(promised);
        assertThat(highest).isGreaterThan(25_000);
    }

    @Test
    void lightThatWaversAroundAChangeOfRangeChangesItOnce() {
        for (double lux : AutoRangedSensor.levels(1, 20_000, 40)) {
            fixture.measureFrames(Scene.of(lux), 3);
            fixture.measureFrames(Scene.of(lux * 1.2), 1);
            int changes = fixture.changes();
            for (int i = 0; i < 4; i++) {
                fixture.measureFrames(Scene.of(lux), 1);
                fixture.measureFrames(Scene.of(lux * 1.2), 1);
            }
            assertThat(fixture.changes()).as("changes at %s lx", lux).isEqualTo(changes);
        }
    }

    @Test
    void sunlightIsSaturatedAtTheLowestGain() {
        Values frame = fixture.measureFrames(Scene.of(100_000), 3);
        assertThat(frame.isOn(Field.SATURATED)).isTrue();
        assertThat(frame.get(Field.ILLUMINANCE)).isEmpty();
        assertThat(frame.amount(Field.gain("green"))).isEqualTo(0.71);
    }

    @Test
    void eachChannelGetsItsOwnGain() {
        Values frame = fixture.measureFrames(Scene.of(100), 2);
        assertThat(Stream.of("clear", "green", "red", "ir").map(channel -> frame.amount(Field.gain(channel))))
                .containsExactly(1.0, 5.0, 10.0, 50.0);
    }

    @ParameterizedTest
    @CsvSource({
        "1000, 500, 0.2",
        "1000, 20000, 0.1008",
        "300, 500, 0.1008",
        "1000, 0.1, 0.9008",
        "100, 500, 0.0496",
        "100, 0.1, 0.0496",
        "0, 500, 0.0496",
        "0, 0.1, 0.9008",
        "500, 0.1, 0.4",
        "60000, 0.1, 1.6",
        "1, 500, 0.0016",
        "40, 500, 0.032"
    })
    void theExposureCancelsRippleAndKeepsToTheInterval(int millis, double lux, double exposure) {
        Values frame = new AutoRangedSensor("vd6283", Duration.ofMillis(millis)).measureFrames(Scene.of(lux), 3);
        assertThat(frame.amount(Field.EXPOSURE)).isEqualTo(exposure);
    }

    @Test
    void otherSettingsPassThrough() {
        Values before = fixture.settings();
        fixture.measureFrames(Scene.of(1), 1);
        Field dark = new Field("dark", Unit.NONE);
        assertThat(fixture.settings()).isNotEqualTo(before);
        assertThat(fixture.settings().entries().keySet())
                .containsExactlyElementsOf(before.entries().keySet());
        assertThat(fixture.settings().get(dark)).contains(new Value.Flag(false));
    }

    /** Walks until one of 50 frames is off by over 2 %. */
    private static double lastRightLevel(AutoRangedSensor paced, double kelvin, double from, double stride) {
        double last = Double.NaN;
        for (double lux = from; lux > 1e-4 && lux < 1e6; lux *= stride) {
            Scene scene = Scene.of(lux).withCct(kelvin);
            paced.measureFrames(scene, 2);
            if (IntStream.range(0, 50).anyMatch(i -> Math.abs(paced.errorPercent(scene, 1)) > 2)) {
                break;
            }
            last = lux;
        }
        return last;
    }

    private static Scene lamp(double lux, double hertz, double modulation) {
        return Scene.of(lux).withRipple(Ripple.sine(hertz, modulation));
    }
}
