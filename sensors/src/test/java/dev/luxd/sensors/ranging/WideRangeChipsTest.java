package dev.luxd.sensors.ranging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The chips that reach into daylight, through the real ranging. Prints the figures that the manual quotes. */
class WideRangeChipsTest {
    private static final Duration SECOND = Duration.ofSeconds(1);

    /** The simulated BH1750 and VEML take their longest conversion times at a clock of 1. */
    private static final Imperfections BUSY_BUS = Imperfections.NONE.withBus(100_000, 0.3);

    /** A stale count would be off by a ratio of ranges or of levels. The allowance of two counts is for rounding. */
    @ParameterizedTest
    @CsvSource({"bh1750, 1, 0.1, 120000, 0.1", "veml7700, 1, 0.01, 100000, 0.00672", "tsl2591, 1.08, 0.001, 100000, 0.7"
    })
    void noFrameAfterAStepHasAnOldCount(
            String chip, double clock, double lowest, double highest, double luxSecondsPerCount) {
        for (Duration interval : List.of(Duration.ZERO, SECOND, Duration.ofMinutes(1))) {
            AutoRangedSensor sensor = new AutoRangedSensor(chip, interval, BUSY_BUS.withClock(clock)).withoutJitter();
            double[] levels = AutoRangedSensor.levels(lowest, highest, 14);
            for (double from : levels) {
                for (double to : levels) {
                    for (double lux : new double[] {from, from, to, to}) {
                        Values frame = sensor.measureFrames(Scene.of(lux), 1);
                        double oneCount = luxSecondsPerCount / frame.amount(Field.GAIN) / frame.amount(Field.EXPOSURE);
                        if (!frame.isOn(Field.SATURATED)) {
                            assertThat(frame.amount(Field.ILLUMINANCE))
                                    .as("%s to %s lx every %s", from, to, interval)
                                    .isCloseTo(lux * clock, within(0.01 * lux + 2 * oneCount));
                        }
                    }
                    assertThat(sensor.errorPercent(Scene.of(to), 1))
                            .as("%s to %s lx", from, to)
                            .isFinite();
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"bh1750, 30, 118000", "veml7700, 2, 100000", "tsl2591, 0.02, 100000"})
    void aRampUpAndDownIsNeverSaturatedAndLuxHardlyJumps(String chip, double lowest, double highest) {
        AutoRangedSensor sensor = new AutoRangedSensor(chip, SECOND);
        double before = sensor.errorPercent(Scene.of(lowest), 3);
        double largestJump = 0;
        for (double lux : upAndDown(lowest, highest, 400)) {
            double error = sensor.errorPercent(Scene.of(lux), 1);
            assertThat(error).as("%s lx", lux).isCloseTo(0, within(2.0));
            largestJump = Math.max(largestJump, Math.abs(error - before));
            before = error;
        }
        System.out.printf("%s, ramp: jumps of %.2f %% at most, %d changes%n", chip, largestJump, sensor.changes());
        assertThat(largestJump).isLessThan(2);
    }

    @ParameterizedTest
    @CsvSource({
        "bh1750, 100",
        "bh1750, 1000",
        "veml7700, 100",
        "veml7700, 1000",
        "veml7700, 5000",
        "tsl2591, 250",
        "tsl2591, 500",
        "tsl2591, 1000"
    })
    void settledFramesFitTheIntervalAndKeepTheirRange(String chip, int millis) {
        Duration interval = Duration.ofMillis(millis);
        AutoRangedSensor sensor = new AutoRangedSensor(chip, interval, Imperfections.NONE.withNoise(1));
        for (double lux : upAndDown(1, 130_000, 150)) {
            sensor.measureFrames(Scene.of(lux), 4);
            int settled = sensor.changes();
            sensor.measureFrames(Scene.of(lux), 6);
            // Noise may tip a level that is just at a limit, but only once.
            assertThat(sensor.changes()).as("changes at %s lx", lux).isLessThanOrEqualTo(settled + 1);
            if (sensor.changes() == settled && lux > 10) {
                assertThat(sensor.lastFrameTime()).as("%s lx", lux).isLessThanOrEqualTo(interval);
            }
        }
    }

    @Test
    void aVemlLeavesItsHighGainsWellBelow100Lux() {
        AutoRangedSensor sensor = new AutoRangedSensor("veml7700", SECOND);
        for (double lux : upAndDown(5, 500, 100)) {
            sensor.measureFrames(Scene.of(lux), 1);
            if (lux > 75) {
                assertThat(sensor.settings().amount(Field.GAIN))
                        .as("%s lx", lux)
                        .isLessThan(1);
            }
        }
        assertThat(sensor.settings().amount(Field.GAIN)).isEqualTo(2);
    }

    @Test
    void aVemlFrameAtAHighGainAbove100LuxIsFlaggedAndTheNextIsRight() {
        AutoRangedSensor sensor = new AutoRangedSensor("veml7700", SECOND);
        sensor.measureFrames(Scene.of(20), 3);
        assertThat(sensor.errorPercent(Scene.of(200), 1)).isInfinite();
        assertThat(sensor.errorPercent(Scene.of(200), 1)).isCloseTo(0, within(0.5));
    }

    @Test
    void aVemlGainThatWasSetByHandIsNotFlaggedAbove100Lux() {
        AutoRangedSensor sensor = new AutoRangedSensor("veml7700", SECOND);
        sensor.set(Values.NONE.with(Field.GAIN, 1));
        assertThat(sensor.errorPercent(Scene.of(200), 1)).isFinite();
    }

    @ParameterizedTest
    @CsvSource({"bh1750, 0.67", "veml7700, 0.54", "tsl2591, 0.95", "tsl2591, 1.2"})
    void aChipOfAnotherSpeedGivesFreshCountsToo(String chip, double clock) {
        AutoRangedSensor sensor = new AutoRangedSensor(chip, SECOND, BUSY_BUS.withClock(clock));
        for (double lux : new double[] {300, 30_000, 50, 3000}) {
            assertThat(sensor.errorPercent(Scene.of(lux), 3)).isCloseTo(100 * (clock - 1), within(2.0));
        }
    }

    @ParameterizedTest
    @CsvSource({"bh1750, 0.4", "veml7700, 0.02", "tsl2591, 0.001"})
    void theMostDarkSignalReadsAsNextToNothing(String chip, double most) {
        AutoRangedSensor sensor = new AutoRangedSensor(chip, SECOND, BUSY_BUS.withDark(1));
        assertThat(sensor.measureFrames(Scene.of(0), 3).amount(Field.ILLUMINANCE))
                .isBetween(0.0, most);
    }

    private static double[] upAndDown(double lowest, double highest, int count) {
        return DoubleStream.concat(
                        DoubleStream.of(AutoRangedSensor.levels(lowest, highest, count)),
                        DoubleStream.of(AutoRangedSensor.levels(highest, lowest, count)))
                .toArray();
    }
}
