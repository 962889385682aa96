package dev.luxd.sensors.flicker;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Averages the periods of a waveform, since noise inflates its highest and lowest values. */
final class PeriodAverager {
    private static final int MAX_BINS = 1024;

    private PeriodAverager() {}

    /**
     * The average of all periods if they differ only by noise; otherwise the samples, unchanged.
     *
     * @param period in samples
     * @param correlationLength the distance in samples from which noise is uncorrelated
     */
    static double[] denoised(double[] samples, double period, int correlationLength) {
        // With few samples per period, the bins must be finer than the sample spacing to resolve the peaks.
        int bins = (int) Math.min(MAX_BINS, Math.max(period, 64));
        IntUnaryOperator bin = i -> (int) Math.round(i / period * bins % bins) % bins;
        double[] means = new double[bins];
        int[] counts = new int[bins];
        for (int i = 0; i < samples.length; i++) {
            int at = bin.applyAsInt(i);
            counts[at]++;
            means[at] += (samples[i] - means[at]) / counts[at];
        }
        double power = 0;
        double correlation = 0;
        for (int i = correlationLength; i < samples.length; i++) {
            double residual = samples[i] - means[bin.applyAsInt(i)];
            power += residual * residual;
            correlation += residual * (samples[i - correlationLength] - means[bin.applyAsInt(i - correlationLength)]);
        }
        if (Math.abs(correlation) > 0.3 * power) {
            return samples;
        }
        return IntStream.range(0, bins)
                .filter(i -> counts[i] > 0)
                .mapToDouble(i -> means[i])
                .toArray();
    }
}
