package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;

/** A periodic waveform on a slowly changing level (the trend), fitted to the samples of a burst by least squares. */
final class HarmonicFit {
    private static final int MAX_HARMONICS = 12;

    /**
     * A harmonic is kept only if it exceeds this many standard errors. Weaker ones are noise, and would inflate the
     * depth.
     */
    private static final double MIN_STANDARD_ERRORS = 3.5;

    /** The trend is a cubic: it can follow daylight that rises and then falls, but not the slowest flicker. */
    private static final int TREND_TERMS = 4;

    /** Added to the diagonal of the normal equations, so that they can be solved even if two terms look alike. */
    private static final double RIDGE = 1e-7;

    /** The samples are divided by the trend, but by no less than this. */
    private static final double MIN_TREND = 0.2;

    private final BurstSamples samples;
    private final double frequency;
    private final int count;
    private final BurstSamples residuals;

    /** The trend, then the cosine and sine coefficients of each harmonic, not yet corrected for the exposure. */
    private final double[] terms;

    private HarmonicFit(BurstSamples samples, double frequency, int count) {
        this.samples = samples;
        this.frequency = frequency;
        this.count = count;
        double[][] rows = new double[samples.size()][];
        Arrays.setAll(rows, i -> basis(position(i), frequency * samples.time(i)));
        terms = leastSquares(rows, samples);
        double[] values = new double[samples.size()];
        Arrays.setAll(values, i -> samples.value(i) - sum(rows[i], terms.length));
        residuals = samples.withValues(values);
    }

    /** The trend alone. */
    static HarmonicFit ofTrend(BurstSamples samples) {
        return new HarmonicFit(samples, 0, 0);
    }

    /** The best fit near a frequency; empty if the samples do not cover enough of its period. */
    static Optional<HarmonicFit> fitNear(BurstSamples samples, double frequency) {
        double gap = samples.widestPhaseGap(frequency);
        if (gap > 0.25) {
            return Optional.empty();
        }
        int count = (int) Math.min(MAX_HARMONICS, 0.7 / gap);
        while (count > 1 && !BurstSamples.isWithinBandwidth(samples.bandwidth(), count * frequency)) {
            count--;
        }
        double bin = 1 / samples.duration();
        // Irregular sampling shifts a peak, and a fit with many harmonics converges only from near the true frequency.
        // So a fit of the fundamental alone comes first.
        double closer = new HarmonicFit(samples, frequency, 1).refined(bin / 8).frequency;
        return Optional.of(
                new HarmonicFit(samples, closer, count).refined(bin / 12).refined(bin / 48));
    }

    /** The fit at the bottom of a parabola through this fit's error and those a step to either side. */
    private HarmonicFit refined(double step) {
        double below = new HarmonicFit(samples, frequency - step, count).residuals.variance();
        double above = new HarmonicFit(samples, frequency + step, count).residuals.variance();
        double curvature = below - 2 * residuals.variance() + above;
        if (curvature <= 0) {
            return this;
        }
        double shift = Math.max(-2, Math.min(2, 0.5 * (below - above) / curvature));
        return new HarmonicFit(samples, frequency + shift * step, count);
    }

    /** The same fit to the samples divided by the trend. A fit adds ripple to the trend, but real ripple scales with it. */
    HarmonicFit levelled() {
        double[] values = new double[samples.size()];
        Arrays.setAll(values, i -> (1 + samples.value(i)) / Math.max(MIN_TREND, trend(i)) - 1);
        return new HarmonicFit(samples.withValues(values), frequency, count);
    }

    private static double[] leastSquares(double[][] rows, BurstSamples samples) {
        int size = rows[0].length;
        double[][] products = new double[size][size];
        double[] projections = new double[size];
        for (int i = 0; i < rows.length; i++) {
            double[] row = rows[i];
            for (int a = 0; a < size; a++) {
                projections[a] += row[a] * samples.value(i);
                double[] product = products[a];
                for (int b = 0; b <= a; b++) {
                    product[b] += row[a] * row[b];
                }
            }
        }
        for (int a = 0; a < size; a++) {
            products[a][a] += RIDGE;
            for (int b = 0; b < a; b++) {
                products[b][a] = products[a][b];
            }
        }
        return new CholeskyDecomposition(new Array2DRowRealMatrix(products, false))
                .getSolver()
                .solve(new ArrayRealVector(projections, false))
                .toArray();
    }

    /** A sample's place in the burst, from -1 to 1. */
    private double position(int sample) {
        return 2 * samples.time(sample) / samples.duration() - 1;
    }

    /** Legendre polynomials for the trend, so that its first term is the mean level; then the harmonics. */
    private double[] basis(double position, double cycles) {
        double[] basis = new double[TREND_TERMS + 2 * count];
        basis[0] = 1;
        basis[1] = position;
        basis[2] = (3 * position * position - 1) / 2;
        basis[3] = (5 * position * position - 3) * position / 2;
        double cos = Math.cos(2 * Math.PI * cycles);
        double sin = Math.sin(2 * Math.PI * cycles);
        double x = cos;
        double y = sin;
        for (int term = TREND_TERMS; term < basis.length; term += 2) {
            basis[term] = x;
            basis[term + 1] = y;
            x = basis[term] * cos - y * sin;
            y = basis[term] * sin + y * cos;
        }
        return basis;
    }

    private double sum(double[] basis, int termCount) {
        double sum = 0;
        for (int term = 0; term < termCount; term++) {
            sum += terms[term] * basis[term];
        }
        return sum;
    }

    private double trend(int sample) {
        return 1 + sum(basis(position(sample), 0), TREND_TERMS);
    }

    /** The range of the trend over the length of the burst, as a share of the level each second. */
    double driftRate() {
        DoubleSummaryStatistics range =
                IntStream.range(0, samples.size()).mapToDouble(this::trend).summaryStatistics();
        return (range.getMax() - range.getMin()) / samples.duration();
    }

    /** The variance that is left, for each degree of freedom, so that fits with more and fewer harmonics compare. */
    double error() {
        return residuals.variance() * samples.size() / (samples.size() - terms.length);
    }

    /** The standard error of a harmonic's amplitude, before the correction for the exposure. */
    double standardError() {
        return Math.sqrt(2 * error() / samples.size());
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
            double[] basis = basis(0, (double) i / points);
            double level = 1;
            for (int term = TREND_TERMS; term < terms.length; term++) {
                level += terms[term] * basis[term] * corrections[(term - TREND_TERMS) / 2];
            }
            levels[i] = Math.max(0, level);
        }
        return levels;
    }

    private double measuredAmplitude(int harmonic) {
        return Math.hypot(terms[TREND_TERMS + 2 * harmonic - 2], terms[TREND_TERMS + 2 * harmonic - 1]);
    }

    private double correction(int harmonic) {
        boolean significant = measuredAmplitude(harmonic) > MIN_STANDARD_ERRORS * standardError();
        return significant ? 1 / (residuals.response(harmonic * frequency) * (1 + terms[0])) : 0;
    }
}
