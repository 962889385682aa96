package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.QRDecomposition;

/** The slow change of a record's level: a polynomial through its means over whole periods. */
final class LevelTrend {
    /** In a shorter record a curve could be part of a period of flicker, so the trend is a straight line. */
    private static final double MIN_CURVED_SECONDS = 0.2;

    /** A trend that turns within a shorter record is as fast as the slowest flicker. */
    private static final double MIN_TURNING_SECONDS = 1 / LineSearch.MIN_FREQUENCY;

    /** The level may move by this share unexplained. */
    static final double TOLERANCE = 0.005;

    /** The most that drift may change the level: each second in a short record, and in all. */
    private static final double MAX_SHORT_DRIFT_RATE = 0.3;

    private static final double MAX_DRIFT = 0.5;

    private static final double MIN_WINDOW_SECONDS = 0.005;
    private static final int MAX_WINDOWS = 16_384;
    private static final int POINTS = 512;
    private static final int MAX_DEGREE = 40;

    /** The samples are divided by the trend, but by no less than this. */
    private static final double MIN_LEVEL = 0.2;

    private final double seconds;
    private final double window;
    private final double[] terms;
    private final double[] levels = new double[POINTS];

    LevelTrend(LineSearch record) {
        seconds = record.seconds();
        window = window(record);
        int degree = seconds < MIN_CURVED_SECONDS || record.light().size() < 4 * window
                ? 1
                : Math.min(MAX_DEGREE, 3 + (int) (seconds / MIN_TURNING_SECONDS));
        double[][] chebyshev = new double[POINTS][degree + 1];
        for (int i = 0; i < POINTS; i++) {
            double angle = Math.acos(2.0 * i / (POINTS - 1) - 1);
            Arrays.setAll(chebyshev[i], n -> Math.cos(n * angle));
        }
        Array2DRowRealMatrix basis = new Array2DRowRealMatrix(chebyshev, false);
        terms = new QRDecomposition(basis)
                .getSolver()
                .solve(new ArrayRealVector(record.light().means(POINTS, window), false))
                .toArray();
        System.arraycopy(basis.operate(terms), 0, levels, 0, POINTS);
    }

    /**
     * The number of samples that the level is a mean of: enough to average the noise, and whole periods of the strong
     * line that would disturb it most.
     */
    static double window(LineSearch record) {
        double size = record.light().size();
        double wanted = Math.min(size / 4, Math.max(MIN_WINDOW_SECONDS * record.rate(), size / MAX_WINDOWS));
        return Stream.concat(
                        record.fundamental().stream(),
                        record.lines().stream().filter(line -> line.amplitude() > 2 * TOLERANCE))
                .map(line -> record.rate() / line.frequency())
                .map(period -> period * Math.ceil(wanted / period))
                .min(Comparator.comparingDouble(window -> linesLeft(record, window)))
                .orElse(Math.ceil(wanted));
    }

    /** The level from the start of the record to its end, as means over overlapping windows. */
    static double[] windowMeans(LineSearch record) {
        double window = window(record);
        return record.light().means((int) (8 * record.light().size() / window), window);
    }

    /** The most that the lines can move a mean over so many samples. */
    static double linesLeft(LineSearch record, double window) {
        return record.lines().stream()
                .mapToDouble(
                        line -> line.amplitude() * MovingAverage.response(line.frequency() * window / record.rate()))
                .sum();
    }

    /** The most that the trend differs from 1. The mean of a record is not its level if a period is cut off. */
    double deviation() {
        return Arrays.stream(levels).map(level -> Math.abs(level - 1)).max().orElseThrow();
    }

    double range() {
        DoubleSummaryStatistics range = Arrays.stream(levels).summaryStatistics();
        return range.getMax() - range.getMin();
    }

    /** Whether this is drift, such as a lamp's warming up, and could not be a part of slow flicker. */
    boolean isDrift(double noise) {
        double tolerance = TOLERANCE + noise;
        if (seconds < MIN_CURVED_SECONDS) {
            return range() < Math.max(2 * tolerance, MAX_SHORT_DRIFT_RATE * seconds);
        }
        boolean turns = range() - Math.abs(levels[POINTS - 1] - levels[0]) > tolerance;
        // Half a period of a slow wave, or a step, is steepest in the middle.
        boolean isSShaped = terms.length > 3 && -Math.signum(terms[1]) * terms[3] > tolerance / 2;
        return range() < MAX_DRIFT && (seconds >= MIN_TURNING_SECONDS || !(turns || isSShaped));
    }

    /** The samples divided by the trend, since ripple grows with the level. */
    double[] levelled(double[] samples) {
        double[] levelled = new double[samples.length];
        Arrays.setAll(levelled, i -> {
            double position = (i + 0.5 - window / 2) / (samples.length - window) * (POINTS - 1);
            int point = Math.max(0, Math.min(POINTS - 2, (int) position));
            double level = levels[point] + (position - point) * (levels[point + 1] - levels[point]);
            return samples[i] / Math.max(MIN_LEVEL, level);
        });
        return levelled;
    }
}
