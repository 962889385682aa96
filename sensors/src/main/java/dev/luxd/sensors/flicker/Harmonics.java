package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;

/** A periodic waveform, fitted to shots by least squares. */
final class Harmonics {
    private static final int MOST = 12;

    /** A harmonic is kept if it is this many standard errors high: noise in the others would add to the depth. */
    private static final double STANDARD_ERRORS = 3;

    private final double frequency;
    private final int count;
    private final Shots rest;

    /** The level, then the cosine and the sine of each harmonic, as the exposures saw them. */
    private final double[] terms;

    private Harmonics(Shots shots, double frequency, int count) {
        this.frequency = frequency;
        this.count = count;
        double[][] rows = new double[shots.size()][];
        double[] values = new double[shots.size()];
        Arrays.setAll(rows, i -> waves(frequency * shots.time(i)));
        Arrays.setAll(values, shots::value);
        RealMatrix design = new Array2DRowRealMatrix(rows, false);
        terms = new QRDecomposition(design)
                .getSolver()
                .solve(new ArrayRealVector(values))
                .toArray();
        double[] fitted = design.operate(terms);
        Arrays.setAll(values, i -> shots.value(i) - fitted[i]);
        rest = shots.withValues(values);
    }

    /** The best fit close to a frequency; empty if the shots leave too much of its period unseen. */
    static Optional<Harmonics> fitNear(Shots shots, double frequency) {
        int count = (int) Math.min(MOST, 0.7 / widestGap(shots, frequency));
        while (count > 1 && !Shots.takesIn(shots.bandwidth(), count * frequency)) {
            count--;
        }
        if (count < 1 || widestGap(shots, frequency) > 0.25) {
            return Optional.empty();
        }
        Harmonics best = new Harmonics(shots, frequency, count);
        for (double step : new double[] {shots.step() / 2, shots.step() / 8}) {
            double below = new Harmonics(shots, best.frequency - step, count).rest.variance();
            double above = new Harmonics(shots, best.frequency + step, count).rest.variance();
            double curve = below - 2 * best.rest.variance() + above;
            if (curve > 0) {
                double shift = Math.max(-2, Math.min(2, 0.5 * (below - above) / curve));
                best = new Harmonics(shots, best.frequency + shift * step, count);
            }
        }
        return Optional.of(best);
    }

    /** The longest part of a period that holds no shot, as when flicker keeps step with the frames. */
    private static double widestGap(Shots shots, double frequency) {
        double[] phases = IntStream.range(0, shots.size())
                .mapToDouble(i -> frequency * shots.time(i) % 1)
                .sorted()
                .toArray();
        return IntStream.range(0, phases.length)
                .mapToDouble(i -> (i + 1 < phases.length ? phases[i + 1] : phases[0] + 1) - phases[i])
                .max()
                .orElse(1);
    }

    private double[] waves(double cycles) {
        double[] waves = new double[2 * count + 1];
        waves[0] = 1;
        for (int k = 1; k <= count; k++) {
            waves[2 * k - 1] = Math.cos(2 * Math.PI * k * cycles);
            waves[2 * k] = Math.sin(2 * Math.PI * k * cycles);
        }
        return waves;
    }

    double frequency() {
        return frequency;
    }

    /** That of the shots, unless slow flicker has more harmonics within it than can be fitted. */
    double bandwidth() {
        return Shots.takesIn(rest.bandwidth(), (count + 1) * frequency) ? count * frequency : rest.bandwidth();
    }

    /** What the fit leaves unexplained. */
    Shots rest() {
        return rest;
    }

    /** False if the frequency is a mere fraction of the light's own. */
    boolean hasFundamental() {
        List<Line> lines = lines();
        return lines.get(0).amplitude()
                > Line.FUNDAMENTAL_SHARE * Line.strongest(lines).orElseThrow().amplitude();
    }

    /** The harmonics of the light itself, relative to its mean. */
    List<Line> lines() {
        return IntStream.rangeClosed(1, count)
                .mapToObj(k -> new Line(k * frequency, seen(k) * correction(k)))
                .toList();
    }

    /** One period of the light itself, relative to its mean. */
    double[] period(int points) {
        double[] corrections =
                IntStream.rangeClosed(1, count).mapToDouble(this::correction).toArray();
        double[] levels = new double[points];
        for (int i = 0; i < points; i++) {
            double[] waves = waves((double) i / points);
            double level = 1;
            for (int term = 1; term < terms.length; term++) {
                level += terms[term] * waves[term] * corrections[(term - 1) / 2];
            }
            levels[i] = Math.max(0, level);
        }
        return levels;
    }

    private double seen(int harmonic) {
        return Math.hypot(terms[2 * harmonic - 1], terms[2 * harmonic]);
    }

    private double correction(int harmonic) {
        boolean real = seen(harmonic) > STANDARD_ERRORS * Math.sqrt(2 * rest.variance() / rest.size());
        return real ? 1 / (rest.response(harmonic * frequency) * (1 + terms[0])) : 0;
    }
}
