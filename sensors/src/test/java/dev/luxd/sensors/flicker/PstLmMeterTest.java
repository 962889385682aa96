package dev.luxd.sensors.flicker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.TestData;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PstLmMeterTest {
    @TempDir
    Path folder;

    private static DoubleUnaryOperator light(String shape, double hertz, double percent) {
        double depth = percent / 100;
        return switch (shape) {
            case "square" -> t -> 1 + (t * hertz % 1 < 0.5 ? depth : -depth) / 2;
            case "sine" -> t -> 1 + depth / 2 * Math.sin(2 * Math.PI * (hertz * t - Math.floor(hertz * t)));
            case "dip" -> t -> t * hertz % 1 >= 0.5 && t * hertz % 1 < 0.5 + 0.1 * hertz ? 1 - depth : 1;
            default -> t -> t < 90 ? 1 : 1 - depth;
        };
    }

    /** The meter is told the first sample for the mean, since a stream's mean is known only at its end. */
    private static double measure(int rate, double[] samples) {
        PstLmMeter meter = new PstLmMeter(rate, samples[0]);
        meter.add(samples);
        return meter.result(FlickerMetrics.mean(samples)).orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(ints = {2000, 10_000})
    void everyCaseIsMet(int rate) throws IOException {
        for (Map<String, String> row : TestData.table(TestData.resource("light/pstlm-cases.csv"))) {
            DoubleUnaryOperator light = light(
                    row.get("shape"),
                    Double.parseDouble(row.get("frequency_hz")),
                    Double.parseDouble(row.get("depth_percent")));
            double expected = Double.parseDouble(row.get("pstlm_" + rate));
            assertThat(measure(rate, WavFiles.sampled(rate, 180, light)))
                    .as("%s", row)
                    .isCloseTo(expected, within(Math.min(0.002, 0.005 * expected)));
        }
    }

    @Test
    void fileInSeveralPartsIsFilteredAtItsOwnRate() throws IOException {
        // Thinning to 2000 samples a second would turn the fast wave into one of 10 Hz.
        DoubleUnaryOperator visible = light("sine", 8.8, 0.63);
        DoubleUnaryOperator fast = light("sine", 1990, 100);
        RecordingReport report = WavFiles.report(
                folder,
                40_000,
                WavFiles.sampled(40_000, 30, t -> -0.3 * (visible.applyAsDouble(t) + fast.applyAsDouble(t) - 1)));
        assertThat(report.part().count()).isEqualTo(3);
        assertThat(report.pstLm().orElseThrow()).isCloseTo(0.7116, withinPercentage(0.5));
        assertThat(report.lines())
                .filteredOn(RecordingReport.Line::decides)
                .singleElement()
                .satisfies(line -> assertThat(line.frequency()).isCloseTo(8.8, within(0.01)));
    }

    @Test
    void noFigureComesFromARecordThatIsShortOrSlowOrAcCoupled() throws IOException {
        DoubleUnaryOperator light = light("sine", 8.8, 0.63);
        assertThat(WavFiles.report(folder, 2000, WavFiles.sampled(2000, 30, light))
                        .pstLm())
                .isPresent();
        assertThat(WavFiles.report(folder, 2000, WavFiles.sampled(2000, 29.9, light))
                        .pstLm())
                .isEmpty();
        assertThat(WavFiles.report(folder, 1000, WavFiles.sampled(1000, 30, light))
                        .pstLm())
                .isEmpty();
        assertThat(WavFiles.report(folder, 2000, WavFiles.sampled(2000, 30, t -> Math.sin(55 * t)))
                        .pstLm())
                .isEmpty();
    }
}
