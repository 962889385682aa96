package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * Looks for variation in a levelled record that is neither a line nor white noise. With such variation the risk cannot be
 * given as none or low.
 */
final class UnexplainedVariation {
    /** Irregular variation under this amplitude in an octave is passed over, however slow. */
    private static final double MIN_AMPLITUDE = 0.0015;

    private final LineSearch record;

    /** The frequencies of the lines, and of the fundamental's harmonics even where those are too dense to be lines. */
    private final double[] explained;

    UnexplainedVariation(LineSearch record) {
        this.record = record;
        DoubleStream harmonics = record.fundamental().stream()
                .flatMapToDouble(line -> DoubleStream.iterate(
                        line.frequency(), f -> f < FlickerMetrics.MAX_RISK_FREQUENCY, f -> f + line.frequency()));
        explained = DoubleStream.concat(record.lines().stream().mapToDouble(SpectralLine::frequency), harmonics)
                .sorted()
                .toArray();
    }

    /** How far noise, the converter's step and the lines can move the level. */
    double levelNoise() {
        double window = LevelTrend.window(record);
        double lines = LevelTrend.linesLeft(record, window);
        // An edge may fall just inside the window or just outside.
        double edges = record.fundamental().isPresent() ? 2 * record.largestStep() / window : 0;
        return 1.5 * lines + edges + 5 * record.noise() / Math.sqrt(window) + record.coarseStep();
    }

    /** How far the level strays in a step or a dropout, which the spectrum dilutes, and does not see near the ends. */
    double levelMovement() {
        double[] levels = LevelTrend.windowMeans(record);
        double mean = FlickerMetrics.mean(levels);
        return Arrays.stream(levels).map(level -> Math.abs(level - mean)).max().orElseThrow();
    }

    /** Whether any octave holds irregular variation that would matter as a line, or noise that could hide such a line. */
    Optional<UnknownReason> inSpectrum() {
        double lowest = Math.max(LineSearch.MIN_FREQUENCY, 1.5 * record.resolution());
        double highest = Math.min(FlickerMetrics.MAX_RISK_FREQUENCY, record.rate() / 2);
        boolean noisy = false;
        // The octaves meet where the limit has its step.
        for (double edge = FlickerMetrics.RISK_STEP_FREQUENCY / 512; edge < highest; edge *= 2) {
            double from = Math.max(lowest, edge);
            double to = Math.min(highest, 2 * edge);
            if (from < to) {
                double limit = Math.max(
                        MIN_AMPLITUDE, FlickerMetrics.MIN_AMPLITUDE_PER_DEPTH * FlickerMetrics.noEffectLimit(from));
                double bins = (to - from) / record.resolution() / AmplitudeSpectrum.NOISE_BANDWIDTH;
                double noisePower = Math.pow(record.binNoise(), 2) * (bins + 4 * Math.sqrt(bins));
                double power = powerBesideLines(from, to) - noisePower - sideLobes(from, to);
                if (power > Math.pow(limit + record.coarseStep() / 2, 2)) {
                    return Optional.of(UnknownReason.CHANGING);
                }
                noisy |= 2 * record.binNoise() > limit;
            }
        }
        return noisy ? Optional.of(UnknownReason.NOISY) : Optional.empty();
    }

    /** The most power that the window's side lobes put into a band. It falls with the fifth power of the distance. */
    private double sideLobes(double from, double to) {
        return record.lines().stream()
                .mapToDouble(line -> {
                    double bins = Math.max(from - line.frequency(), line.frequency() - to) / record.resolution();
                    return 0.04
                            * Math.pow(line.amplitude(), 2)
                            / Math.pow(Math.max(LineSearch.LINE_HALF_WIDTH, bins), 5);
                })
                .sum();
    }

    private double powerBesideLines(double from, double to) {
        double halfWidth = LineSearch.LINE_HALF_WIDTH * record.resolution();
        double power = 0;
        double start = from;
        for (double line : explained) {
            power += record.spectrum().powerBetween(start, Math.min(to, line - halfWidth));
            start = Math.max(start, line + halfWidth);
        }
        return power + record.spectrum().powerBetween(start, to);
    }
}
