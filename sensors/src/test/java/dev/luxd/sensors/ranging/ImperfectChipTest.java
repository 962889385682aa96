package dev.luxd.sensors.ranging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Clipping;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Steady light on chips at the limits of their datasheets. Prints the figures that the manual quotes. */
class ImperfectChipTest {
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final Imperfections WORST =
            Imperfections.NONE.withDark(1).withBus(100_000, 0.3).withClipping(Clipping.EACH_STEP);

    @ParameterizedTest
    @ValueSource(ints = {0, 100, 1000, 60_000})
    void darkSignalHasNoColour(int millis) {
        AutoRangedSensor sensor = new AutoRangedSensor("vd6283", Duration.ofMillis(millis), WORST.withGainError(1));
        for (int i = 0; i < 20; i++) {
            Values frame = sensor.measureFrames(Scene.of(0), 1);
            assertThat(frame.only(List.of(Field.CCT, Field.DUV, Field.X, Field.Y)))
                    .isEqualTo(Values.NONE);
            assertThat(frame.amount(Field.ILLUMINANCE)).isLessThan(1);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {2700, 4000, 6500})
    void aColourThatIsGivenInDimLightIsRight(double kelvin) {
        AutoRangedSensor sensor = new AutoRangedSensor("vd6283", SECOND, WORST);
        double dimmest = Double.NaN;
        for (double lux : AutoRangedSensor.levels(2, 0.001, 80)) {
            Values frame = sensor.measureFrames(Scene.of(lux).withCct(kelvin), 3);
            if (frame.get(Field.CCT).isPresent()) {
                assertThat(frame.amount(Field.CCT)).as("%s lx", lux).isCloseTo(kelvin, withinPercentage(5));
                dimmest = lux;
            }
        }
        System.out.printf("colour at %.0f K from %.2f lx%n", kelvin, dimmest);
        assertThat(dimmest).isLessThan(0.5);
    }

    @ParameterizedTest
    @CsvSource({
        "0, 1, 0.5, 30000, 2",
        "-1, 1, 0.5, 30000, 13",
        "1, 1, 0.5, 30000, 13",
        "-1, 1, 100, 30000, 4",
        "1, 1, 100, 30000, 6",
        "0, 0.95, 0.5, 28000, 7",
        "0, 1.05, 0.5, 28000, 7"
    })
    void luxIsOffByLittleMoreThanTheChipItself(
            double gainError, double clock, double lowest, double highest, double limit) {
        AutoRangedSensor sensor = new AutoRangedSensor(
                "vd6283", SECOND, WORST.withGainError(gainError).withClock(clock));
        DoubleSummaryStatistics errors = Arrays.stream(AutoRangedSensor.levels(lowest, highest, 100))
                .map(lux -> sensor.errorPercent(Scene.of(lux), 3))
                .summaryStatistics();
        System.out.printf(
                "gain error %.0f, clock %.2f, %s to %s lx: %+.1f to %+.1f %%%n",
                gainError, clock, lowest, highest, errors.getMin(), errors.getMax());
        assertThat(Math.max(-errors.getMin(), errors.getMax())).isLessThan(limit);
    }

    @ParameterizedTest
    @CsvSource({"apds9900, 0.95", "apds9900, 1.05", "apds9930, 0.95", "apds9930, 1.05", "tsl4531, 0.97"})
    void theOtherDriversWaitForAChipWhoseClockIsOff(String chip, double clock) {
        AutoRangedSensor sensor = new AutoRangedSensor(chip, SECOND, WORST.withClock(clock));
        for (double lux : new double[] {300, 3000, 200}) {
            assertThat(sensor.errorPercent(Scene.of(lux), 2)).isCloseTo(100 * (clock - 1), within(2.0));
        }
    }
}
