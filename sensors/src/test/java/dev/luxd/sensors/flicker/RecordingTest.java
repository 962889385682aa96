package dev.luxd.sensors.flicker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.NeedsReferenceData;
import dev.luxd.sensors.TestData;
import dev.luxd.sensors.simulation.Ripple;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The analysis of recorded and of computed waveforms. */
class RecordingTest {
    @TempDir
    Path folder;

    private Recording record(double rate, double seconds, DoubleUnaryOperator light) throws IOException {
        Path file = folder.resolve("light.csv");
        Files.write(
                file,
                IntStream.range(0, (int) Math.round(rate * seconds))
                        .mapToObj(i -> Float.toString((float) light.applyAsDouble((i + 0.25) / rate)))
                        .toList());
        return Recording.read(file, OptionalDouble.of(rate));
    }

    private static double sine(double frequency, double time) {
        return Math.sin(2 * Math.PI * frequency * time);
    }

    private static double figure(Map<String, String> row, String column, String otherwise) {
        return Double.parseDouble(row.get(row.get(column).isEmpty() ? otherwise : column));
    }

    private static Risk expectedRisk(String lamp) {
        if (lamp.matches(".*(bedtime|ge-classic|ikea).*")) {
            return Risk.NONE;
        }
        return lamp.matches(".*(cfl|sylvania|westinghouse).*") ? Risk.LOW : Risk.HIGH;
    }

    @Test
    @NeedsReferenceData
    void realLampsMeetTheirReferenceFigures() throws IOException {
        for (Map<String, String> row : TestData.table(TestData.reference("captures/flicker/expected.csv"))) {
            String name = row.get("file");
            boolean pwm = name.contains("pwm");
            Recording recording =
                    Recording.read(TestData.reference("captures/flicker/" + name), OptionalDouble.empty());
            Flicker flicker = recording.analyse();
            assertThat(recording.size()).as(name).isEqualTo(Integer.parseInt(row.get("samples")));
            assertThat(recording.rate())
                    .as(name)
                    .isCloseTo(Double.parseDouble(row.get("sample_rate_hz")), within(0.01));
            assertThat(flicker.detected())
                    .as(name)
                    .isEqualTo(!row.get("frequency_hz").isEmpty());
            assertThat(flicker.risk()).as(name).isEqualTo(expectedRisk(name));
            assertThat(flicker.frequency().orElse(0))
                    .as(name)
                    .isCloseTo(Double.parseDouble("0" + row.get("frequency_hz")), within(pwm ? 20.0 : 1));
            assertThat(100 * flicker.modulation().orElseThrow())
                    .as(name)
                    .isBetween(
                            figure(row, "percent_flicker_below_2khz", "percent_flicker") - 0.1,
                            Double.parseDouble(row.get("percent_flicker")) + 0.1);
            assertThat(flicker.index().orElseThrow())
                    .as(name)
                    .isCloseTo(Double.parseDouble(row.get("flicker_index")), within(pwm ? 0.01 : 0.002));
            double svm = Double.parseDouble(row.get("svm_periodic"));
            double slack = Math.max(0.005, (pwm ? 0.05 : 0.03) * svm);
            assertThat(flicker.svm().orElseThrow())
                    .as(name)
                    .isBetween(svm - slack, figure(row, "svm_periodic_with_2nd_harmonic", "svm_periodic") + slack);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {4000, 8000, 20_000})
    void svmMatchesTheTestWaveforms(double rate) throws IOException {
        Map<DoubleUnaryOperator, Double> cases = Map.of(
                t -> 1 + 0.25628 * sine(100, t), 1.0,
                t -> 1 + 0.20049 * Math.signum(sine(99, t)), 1.0,
                t -> 1 + 0.1 * sine(120, t), 0.3627,
                t -> 1 + 0.97319 * sine(1000, t), 1.0);
        for (Map.Entry<DoubleUnaryOperator, Double> each : cases.entrySet()) {
            assertThat(record(rate, 1, each.getKey()).analyse().svm().orElseThrow())
                    .isCloseTo(each.getValue(), withinPercentage(1));
        }
    }

    @Test
    void pwmHasItsSvmWhetherBandLimitedOrNot() throws IOException {
        DoubleUnaryOperator limited = t -> 1
                + 4
                        / Math.PI
                        * IntStream.of(1, 3, 5, 7, 9)
                                .mapToDouble(k -> sine(500 * k, t) / k)
                                .sum();
        for (DoubleUnaryOperator light : List.<DoubleUnaryOperator>of(limited, t -> 1 + Math.signum(sine(500, t)))) {
            Flicker flicker = record(20_000, 1, light).analyse();
            assertThat(flicker.svm().orElseThrow()).isCloseTo(1.743, withinPercentage(1));
            assertThat(flicker.modulation()).hasValue(1);
        }
    }

    @ParameterizedTest
    @CsvSource({"8000, 0.128, 0.05", "100000, 0.03, 0.02", "20000, 0.2, 0.5", "20000, 0.2, 0.95"})
    void pulsesGiveTheirRepetitionRateAndNotAHarmonic(double rate, double seconds, double duty) throws IOException {
        for (double frequency : new double[] {100, 123.4, 187, 251, 333, 397}) {
            Flicker flicker =
                    record(rate, seconds, t -> t * frequency % 1 < duty ? 1 : 0).analyse();
            assertThat(flicker.frequency().orElseThrow()).isCloseTo(frequency, withinPercentage(2));
            assertThat(flicker.modulation().orElseThrow())
                    .as("%s Hz", frequency)
                    .isEqualTo(1);
            assertThat(flicker.index().orElseThrow()).isCloseTo(1 - duty, within(0.02));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "100, 0.033, NONE",
        "100, 0.034, LOW",
        "100, 0.079, LOW",
        "100, 0.081, HIGH",
        "60, 0.005, NONE",
        "60, 0.014, LOW",
        "60, 0.016, HIGH",
        "1200, 1, HIGH",
        "1300, 1, LOW",
        "2000, 0.6, NONE",
        "3100, 1, NONE"
    })
    void riskFollowsTheLinesOfIeee1789(double frequency, double modulation, Risk risk) throws IOException {
        assertThat(record(48_000, 0.1, t -> 1 + modulation * sine(frequency, t))
                        .analyse()
                        .risk())
                .isEqualTo(risk);
    }

    @Test
    void weakSlowLineDecidesTheRiskButNotTheFrequency() throws IOException {
        Flicker flicker = record(8000, 1, t -> 1 + 0.025 * sine(100, t) + 0.005 * sine(10, t))
                .analyse();
        assertThat(flicker.frequency()).hasValue(100);
        assertThat(flicker.modulation().orElseThrow()).isCloseTo(0.03, within(0.001));
        assertThat(flicker.risk()).isEqualTo(Risk.HIGH);
    }

    @Test
    void noiseIsNeitherFlickerNorDepth() throws IOException {
        Random random = new Random(1);
        for (double seconds : new double[] {0.02, 0.05, 1}) {
            Flicker steady = record(8000, seconds, t -> 1 + 0.005 * random.nextGaussian())
                    .analyse();
            assertThat(steady.detected()).isFalse();
            assertThat(steady.frequency()).isEmpty();
            assertThat(steady.risk()).isEqualTo(Risk.NONE);
        }
        Flicker rippled = record(8000, 1, t -> 1 + 0.03 * sine(120, t) + 0.005 * random.nextGaussian())
                .analyse();
        assertThat(rippled.modulation().orElseThrow()).isCloseTo(0.03, within(0.002));
    }

    @Test
    void driftIsNotFlicker() throws IOException {
        assertThat(record(8000, 2, t -> 1 + 0.01 * t).analyse().detected()).isFalse();
        assertThat(record(8000, 2, t -> 1 + 0.1 * t + 0.01 * sine(100, t))
                        .analyse()
                        .frequency())
                .hasValue(100);
    }

    private Flicker analyse(double seconds, DoubleUnaryOperator light) throws IOException {
        Random random = new Random(2);
        DoubleUnaryOperator noisy = t -> light.applyAsDouble(t) + 0.001 * random.nextGaussian();
        return WavFiles.report(folder, 8000, WavFiles.sampled(8000, seconds, noisy))
                .flicker();
    }

    static Stream<DoubleUnaryOperator> settlingLevels() {
        return Stream.of(
                t -> 0.9 + 0.2 * t,
                t -> 1.1 - 0.2 * t,
                t -> 1 - 0.2 * Math.exp(-t / 0.5),
                t -> t < 0.05 ? 0 : 1,
                t -> t < 0.4 ? 0 : 1,
                t -> t < 0.2 ? 0.1 : 1,
                t -> 1 - Math.exp(-t / 0.05));
    }

    @ParameterizedTest
    @MethodSource("settlingLevels")
    void driftAndASwitchOnAreNotDepth(DoubleUnaryOperator level) throws IOException {
        Flicker flicker = analyse(1, t -> level.applyAsDouble(t) * (1 + 0.02 * sine(100, t)));
        assertThat(flicker.frequency().orElseThrow()).isCloseTo(100, within(0.1));
        assertThat(flicker.modulation().orElseThrow()).isCloseTo(0.02, within(0.002));
        assertThat(flicker.risk()).isEqualTo(Risk.NONE);
        assertThat(analyse(1, level).risk()).isEqualTo(Risk.NONE);
    }

    static Stream<DoubleUnaryOperator> unsteadyLevels() {
        return Stream.of(
                t -> t < 0.5 ? 1 : 0.9,
                t -> t < 0.9 ? 1 : 0,
                t -> t > 0.01 && t < 0.012 ? 0.5 : 1,
                t -> t > 0.6 && t < 0.65 ? 0.95 : 1,
                t -> t < 0.1 || (t > 0.4 && t < 0.5) ? 0 : 1,
                t -> 1 + 0.05 * sine(1.2, t),
                t -> 1 + 0.1 * Math.cos(Math.PI * t),
                t -> t < 0.05 ? 1 + 0.2 * sine(100, t) : 1);
    }

    @ParameterizedTest
    @MethodSource("unsteadyLevels")
    void levelThatMovesGetsNoAllClearAndAddsNoDepth(DoubleUnaryOperator level) throws IOException {
        for (double ripple : new double[] {0, 0.02}) {
            Flicker flicker = analyse(1, t -> level.applyAsDouble(t) * (1 + ripple * sine(100, t)));
            assertThat(flicker.reason()).as("%s", flicker.risk()).contains(UnknownReason.CHANGING);
            assertThat(flicker.modulation().orElse(0)).isLessThan(0.025);
        }
        assertThat(analyse(1, t -> level.applyAsDouble(t) * (1 + 0.3 * sine(100, t)))
                        .risk())
                .isEqualTo(Risk.HIGH);
    }

    @Test
    void switchOnInAShortRecordIsNotCalledHigh() throws IOException {
        for (double on = 0.0005; on < 0.01; on += 0.001) {
            double start = on;
            Flicker flicker = analyse(0.03, t -> t < start ? 0 : 1 + 0.02 * sine(100, t));
            assertThat(flicker.risk()).as("on at %s s", on).isEqualTo(Risk.UNKNOWN);
        }
    }

    @Test
    void noiseWhileTheLampIsOffIsNotDepth() throws IOException {
        Random random = new Random(1);
        for (double lit = 0.05; lit < 0.3; lit += 0.025) {
            for (double start : new double[] {0, (0.5 - lit) / 2, 0.5 - lit}) {
                double end = start + lit;
                Flicker flicker = analyse(
                        0.5, t -> (t >= start && t < end ? 1 + 0.06 * sine(100, t) : 0) + random.nextGaussian() / 500);
                assertThat(flicker.risk()).as("lit from %s to %s s", start, end).isIn(Risk.LOW, Risk.UNKNOWN);
            }
        }
    }

    @Test
    void wanderingLevelIsNeitherClearedNorTakenForALine() throws IOException {
        for (int seed = 0; seed < 30; seed++) {
            Random random = new Random(seed);
            double[] level = {0};
            double memory = 1 - 1.0 / (50 << seed % 6);
            double push = 0.02 * Math.sqrt(1 - memory * memory);
            Flicker flicker = analyse(
                    seed % 2 == 0 ? 0.5 : 2, t -> 1 + (level[0] = memory * level[0] + push * random.nextGaussian()));
            assertThat(flicker.reason()).as("seed %d", seed).contains(UnknownReason.CHANGING);
        }
    }

    @ParameterizedTest
    @CsvSource({"0.5, 5, 1", "1, 3, 1", "2, 1.2, 1", "1.5, 4, 0.1", "7, 0.5, 0.5"})
    void slowBlinkHasItsOwnFrequency(double frequency, double seconds, double depth) throws IOException {
        Flicker flicker = analyse(seconds, t -> 1 - depth * Math.signum(sine(frequency, t)));
        assertThat(flicker.frequency().orElseThrow()).isCloseTo(frequency, withinPercentage(1));
        assertThat(flicker.modulation().orElseThrow()).isCloseTo(depth, within(0.01));
        assertThat(flicker.risk()).isEqualTo(Risk.HIGH);
    }

    @ParameterizedTest
    @CsvSource({
        "300, 0.07, NONE",
        "1000, 0.2, NONE",
        "2000, 0.5, NONE",
        "1000, 0.5, LOW",
        "50, 0.004, NONE",
        "50, 0.02, HIGH"
    })
    void eachLineIsJudgedAtItsOwnFrequency(double frequency, double depth, Risk risk) throws IOException {
        assertThat(analyse(0.2, t -> 1 + 0.025 * sine(100, t) + depth * sine(frequency, t))
                        .risk())
                .isEqualTo(risk);
    }

    @Test
    void aliasOfFastPwmIsNotCalledHigh() throws IOException {
        // The tenth harmonic is 30 Hz above the rate.
        double[] samples = WavFiles.sampled(48_000, 0.5, t -> t * 4803 % 1 < 0.35 ? 0.8 : 0);
        assertThat(WavFiles.report(folder, 48_000, samples).flicker().reason()).contains(UnknownReason.ALIASED);
    }

    @Test
    void converterStepIsNotDepth() throws IOException {
        Random random = new Random(3);
        for (double noise : new double[] {0.2, 0.5, 1}) {
            Flicker flicker = record(20_000, 0.2, t -> Math.rint(100 + sine(100, t) + noise * random.nextGaussian()))
                    .analyse();
            assertThat(flicker.modulation().orElseThrow()).isCloseTo(0.01, within(0.002));
            assertThat(flicker.risk()).isEqualTo(Risk.NONE);
        }
        assertThat(record(4000, 1, t -> Math.rint(100 + 14 * t)).analyse().detected())
                .isFalse();
    }

    @Test
    void valuesAgainstALimitGetNoAllClear() throws IOException {
        for (DoubleUnaryOperator light : List.<DoubleUnaryOperator>of(
                t -> 1023,
                t -> Math.min(4095, Math.rint(5850 + 1756 * sine(100, t))),
                t -> Math.min(3.3, 4.6 + 1.38 * sine(100, t)),
                t -> Math.max(-3.3, -4.6 + 1.38 * sine(100, t)),
                t -> Math.max(2, 1.7 + 0.35 * sine(100, t)))) {
            assertThat(record(8000, 0.1, light).analyse().reason()).contains(UnknownReason.SATURATED);
        }
    }

    @Test
    void wanderingMainsFrequencyLowersNoFigure() throws IOException {
        Flicker flicker = analyse(20, t -> 1 + 0.25628 * Math.sin(2 * Math.PI * (99.9 + 0.005 * t) * t));
        assertThat(flicker.svm().orElseThrow()).isCloseTo(1, withinPercentage(1));
        assertThat(flicker.modulation().orElseThrow()).isCloseTo(0.256, within(0.003));
    }

    @Test
    void flickerLateInALongRecordIsFound() throws IOException {
        double[] samples = WavFiles.sampled(8000, 80, t -> 1 + (t < 45 ? 0.01 : 0.3) * sine(100.01, t));
        RecordingReport report = WavFiles.report(folder, 8000, samples);
        assertThat(report.flicker().risk()).isEqualTo(Risk.HIGH);
        assertThat(report.flicker().modulation().orElseThrow()).isCloseTo(0.3, within(0.01));
        assertThat(report.part().from()).isEqualTo(40);
    }

    @Test
    void recordWithNoLevelGivesAFrequencyAlone() throws IOException {
        Recording coupled = record(8000, 0.1, t -> sine(120, t));
        assertThat(coupled.analyse().frequency().orElseThrow()).isCloseTo(120, within(0.1));
        assertThat(coupled.analyse().reason()).contains(UnknownReason.AC_COUPLED);
        assertThat(record(8000, 0.1, t -> 0).analyse().reason()).contains(UnknownReason.DARK);
        assertThat(record(8000, 0.1, t -> t < 0.0001 ? -1 : 1 + 0.3 * sine(120, t))
                        .analyse()
                        .risk())
                .isEqualTo(Risk.HIGH);
        assertThatThrownBy(coupled::looped).hasMessageContaining("DC coupling");
        for (Recording recording : List.of(coupled, record(8000, 0.1, t -> 0))) {
            assertThat(recording.analyse().modulation()).isEmpty();
            assertThat(recording.analyse().risk()).isEqualTo(Risk.UNKNOWN);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.001, 0.004, 0.01, 0.018})
    void underTwoPeriodsIsTooShort(double seconds) {
        assertThatThrownBy(() -> record(8000, seconds, t -> 1 + 0.2 * sine(100, t)))
                .hasMessageContaining("too short");
    }

    @Test
    void loopHoldsWholePeriodsWithAMeanOfOne() throws IOException {
        Ripple loop = record(20_000, 0.027, t -> 3 + 0.6 * sine(120, t)).looped();
        assertThat(loop.mean(86_400, 86_410)).isCloseTo(1, within(1e-4));
        for (double t = 0; t < 0.1; t += 0.0007) {
            assertThat(loop.mean(t, t + 0.0016)).isCloseTo(Ripple.sine(120, 0.2).mean(t, t + 0.0016), within(0.01));
        }
    }

    @Test
    void plotsShowTheLineAndTwoPeriods() throws IOException {
        Flicker flicker = record(50_000, 0.5, t -> 2 + sine(100, t)).analyse();
        Flicker.Plot spectrum = flicker.spectrum().orElseThrow();
        assertThat(spectrum.points()).hasSize(256);
        assertThat(spectrum.points().get((int) Math.round(100 / spectrum.step())))
                .isCloseTo(0.5, within(0.005));
        Flicker.Plot waveform = flicker.waveform().orElseThrow();
        assertThat(waveform.points()).hasSize(256);
        assertThat(waveform.points().get((int) (0.0025 / waveform.step()))).isCloseTo(1.5, within(0.005));
    }

    @Test
    void longRecordIsAveragedAndLeavesNoThreadBehind() throws IOException {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        Recording recording = record(1e6, 0.6, t -> Math.round(1000 + 200 * sine(120, t)));
        assertThat(recording.size()).isEqualTo(300_000);
        assertThat(recording.rate()).isEqualTo(500_000);
        assertThat(recording.analyse().frequency()).hasValue(120);
        assertThat(recording.analyse().modulation().orElseThrow()).isCloseTo(0.2, within(0.001));
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> !thread.isDaemon())
                .isSubsetOf(before);
    }
}
