package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** The standard measures of flicker. Levels are light with no offset; amplitudes are relative to its mean. */
final class FlickerMetrics {
    /** IEEE 1789 sets no limit above this frequency. */
    static final double MAX_RISK_FREQUENCY = 3000;

    /** Below this frequency the limits of IEEE 1789 are three times as strict. */
    static final double RISK_STEP_FREQUENCY = 90;

    /** The top of the band that SVM sums over. */
    static final double MAX_SVM_FREQUENCY = 2000;

    /** In hertz. Slower variation counts as a change of level, not as flicker. */
    static final double MIN_FREQUENCY = 2.5;

    /** A spectral line with a smaller relative amplitude does not count as flicker. */
    static final double MIN_AMPLITUDE = 0.001;

    /** The first line of a sawtooth has about this share of its depth. */
    static final double MIN_AMPLITUDE_PER_DEPTH = 0.7;

    private static final double SVM_EXPONENT = 3.7;

    private FlickerMetrics() {}

    static double mean(double[] levels) {
        return Arrays.stream(levels).average().orElseThrow();
    }

    static double modulation(double[] levels) {
        DoubleSummaryStatistics range = Arrays.stream(levels).summaryStatistics();
        return Math.min(1, (range.getMax() - range.getMin()) / (range.getMax() + range.getMin()));
    }

    /** The flicker index of whole periods. */
    static double index(double[] levels) {
        double mean = mean(levels);
        return Arrays.stream(levels).map(level -> Math.max(0, level - mean)).sum() / (mean * levels.length);
    }

    /** The stroboscopic visibility measure of CIE TN 006:2016. */
    static double svm(List<SpectralLine> lines) {
        double sum = 0;
        for (SpectralLine line : lines) {
            double f = line.frequency();
            if (Math.rint(f) <= MAX_SVM_FREQUENCY) {
                double threshold = 1 / (1 + Math.exp(-0.00518 * (f - 306.6))) + 20 * Math.exp(-f / 10);
                sum += Math.pow(line.amplitude() / threshold, SVM_EXPONENT);
            }
        }
        return Math.pow(sum, 1 / SVM_EXPONENT);
    }

    /** The modulation below which IEEE 1789-2015 expects no observable effect. */
    static double noEffectLimit(double frequency) {
        if (frequency > MAX_RISK_FREQUENCY) {
            return Double.POSITIVE_INFINITY;
        }
        return (frequency < RISK_STEP_FREQUENCY ? 0.0001 : 0.000333) * frequency;
    }

    /** The class by the recommended practices of IEEE 1789-2015. */
    static Risk risk(double frequency, double modulation) {
        if (modulation < noEffectLimit(frequency)) {
            return Risk.NONE;
        }
        double lowRiskLimit = (frequency < RISK_STEP_FREQUENCY ? 0.00025 : 0.0008) * frequency;
        return frequency > 1250 || modulation < lowRiskLimit ? Risk.LOW : Risk.HIGH;
    }
}
