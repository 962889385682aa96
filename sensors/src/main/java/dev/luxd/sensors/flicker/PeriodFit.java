package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.SingularMatrixException;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;

/** Refines the frequency of a record of few periods, whose spectral peak its own harmonics pull aside. */
final class PeriodFit {
    private static final int MAX_POINTS = 512;
    private static final int MAX_HARMONICS = 12;

    /** How far the peak may be off, in periods over the whole record. */
    private static final double REACH = 0.2;

    private PeriodFit() {}

    /** The line at the frequency where a series of harmonics fits the record best. */
    static SpectralLine refined(SpectralLine line, LineSearch record) {
        double periods = record.periods(line);
        int size = record.light().size();
        int count = Math.min(MAX_POINTS, size);
        // A harmonic that is only noise would make the fit less sure.
        double least = record.minHarmonicAmplitude(line);
        int harmonics = IntStream.rangeClosed(1, Math.min(MAX_HARMONICS, (int) (count / periods / 3)))
                .filter(k -> k == 1 || record.amplitudeAt(k * line.frequency()) > least)
                .max()
                .orElse(0);
        if (!record.hasFewPeriods(line) || harmonics == 0) {
            return line;
        }
        double[] levels = record.light().means(count, (double) size / count);
        double best = new BrentOptimizer(1e-6, 1e-6)
                .optimize(
                        MaxEval.unlimited(),
                        new UnivariateObjectiveFunction(trial -> misfit(levels, trial, harmonics)),
                        GoalType.MINIMIZE,
                        new SearchInterval(periods - REACH, periods + REACH, periods))
                .getPoint();
        return new SpectralLine(best / record.seconds(), line.amplitude());
    }

    private static double misfit(double[] levels, double periods, int harmonics) {
        double[][] terms = new double[levels.length][2 * harmonics];
        for (int i = 0; i < levels.length; i++) {
            double phase = 2 * Math.PI * periods * i / levels.length;
            Arrays.setAll(terms[i], term -> Math.cos((term / 2 + 1) * phase - term % 2 * Math.PI / 2));
        }
        OLSMultipleLinearRegression fit = new OLSMultipleLinearRegression();
        fit.newSampleData(levels, terms);
        try {
            return fit.calculateResidualSumOfSquares();
        } catch (SingularMatrixException e) {
            return Double.MAX_VALUE;
        }
    }
}
