package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;

/** A periodic waveform, fitted to the samples of a burst by least squares. */
final class HarmonicFit {
    private static final int MAX_HARMONICS = 12;

    /**
     * A harmonic is kept only if it exceeds this many standard errors. Weaker ones are noise, and would inflate the
     * depth.
     */
    private static final double MIN_STANDARD_ERRORS = 3;

    private final double frequency;
    private final int count;
    private final BurstSamples residuals;

    /** The mean level, then the cosine and sine coefficients of each harmonic, not yet corrected for the exposure. */
    private final double[] terms;

    private HarmonicFit(BurstSamples samples, double frequency, int count) {
        this.frequency = frequency;
        this.count = count;
        double[][] rows = new double[samples.size()][];
        double[] values = new double[samples.size()];
        Arrays.setAll(rows, i -> basis(frequency * samples.time(i)));
        Arrays.setAll(values, samples::value);
        RealMatrix design = new Array2DRowRealMatrix(rows, false);
        terms = new QRDecomposition(design)
                .getSolver()
                .solve(new ArrayRealVector(values))
                .toArray();
        double[] fitted = design.operate(terms);
        Arrays.setAll(values, i -> samples.value(i) - fitted[i]);
        residuals = samples.withValues(values);
    }

    /** The best fit near a frequency; empty if the samples do not cover enough of its period. */
    static Optional<HarmonicFit> fitNear(BurstSamples samples, double frequency) {
        int count = (int) Math.min(MAX_HARMONICS, 0.7 / widestPhaseGap(samples, frequency));
        while (count > 1 && !BurstSamples.isWithinBandwidth(samples.bandwidth(), count * frequency)) {
            count--;
        }
        if (count < 1 || widestPhaseGap(samples, frequency) > 0.25) {
            return Optional.empty();
        }
        HarmonicFit best = new HarmonicFit(samples, frequency, count);
        for (double step : new double[] {samples.step() / 2, samples.step() / 8}) {
            double below = new HarmonicFit(samples, best.frequency - step, count).residuals.variance();
            double above = new HarmonicFit(samples, best.frequency + step, count).residuals.variance();
            double curvature = below - 2 * best.residuals.variance() + above;
            if (curvature > 0) {
                double shift = Math.max(-2, Math.min(2, 0.5 * (below - above) / curvature));
                best = new HarmonicFit(samples, best.frequency + shift * step, count);
            }
        }
        return Optional.of(best);
    }

    /** The largest share of a period that holds no sample. It is large when flicker is synchronous with the frames. */
    private static double widestPhaseGap(BurstSamples samples, double frequency) {
        double[] phases = IntStream.range(0, samples.size())
                .mapToDouble(i -> frequency * samples.time(i) % 1)
                .sorted()
                .toArray();
        return IntStream.range(0, phases.length)
                .mapToDouble(i -> (i + 1 < phases.length ? phases[i + 1] : phases[0] + 1) - phases[i])
                .max()
                .orElse(1);
    }

    private double[] basis(double cycles) {
        double[] basis = new double[2 * count + 1];
        basis[0] = 1;
        for (int k = 1; k <= count; k++) {
            basis[2 * k - 1] = Math.cos(2 * Math.PI * k * cycles);
            basis[2 * k] = Math.sin(2 * Math.PI * k * cycles);
        }
        return basis;
    }

    double frequency() {
        return frequency;
    }

    /** The bandwidth of the samples, or the highest fitted harmonic if there are more harmonics than can be fitted. */
    double bandwidth() {
        return BurstSamples.isWithinBandwidth(residuals.bandwidth(), (count + 1) * frequency)
                ? count * frequency
                : residuals.bandwidth();
    }

    /** What the fit leaves unexplained. */
    BurstSamples residuals() {
        return residuals;
    }

    /** False if the first harmonic is weak, which means that the frequency is a subharmonic of the real one. */
    boolean hasFundamental() {
        List<SpectralLine> lines = lines();
        return lines.get(0).amplitude()
                > SpectralLine.FUNDAMENTAL_SHARE
                        * SpectralLine.strongest(lines).orElseThrow().amplitude();
    }

    /** The harmonics, corrected for the exposure and relative to the mean light. */
    List<SpectralLine> lines() {
        return IntStream.rangeClosed(1, count)
                .mapToObj(k -> new SpectralLine(k * frequency, measuredAmplitude(k) * correction(k)))
                .toList();
    }

    /** One period of the waveform, corrected for the exposure and relative to the mean light. */
    double[] period(int points) {
        double[] corrections =
                IntStream.rangeClosed(1, count).mapToDouble(this::correction).toArray();
        double[] levels = new double[points];
        for (int i = 0; i < points; i++) {
            double[] basis = basis((double) i / points);
            double level = 1;
            for (int term = 1; term < terms.length; term++) {
                level += terms[term] * basis[term] * corrections[(term - 1) / 2];
            }
            levels[i] = Math.max(0, level);
        }
        return levels;
    }

    private double measuredAmplitude(int harmonic) {
        return Math.hypot(terms[2 * harmonic - 1], terms[2 * harmonic]);
    }

    private double correction(int harmonic) {
        boolean significant = measuredAmplitude(harmonic)
                > MIN_STANDARD_ERRORS * Math.sqrt(2 * residuals.variance() / residuals.size());
        return significant ? 1 / (residuals.response(harmonic * frequency) * (1 + terms[0])) : 0;
    }
}
