package dev.luxd.sensors.samplefile;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/** The times of some samples. It tells a steady clock that was written with few digits from one that is uneven. */
final class TimeAxis {
    enum Spacing {
        EVEN,
        ROUNDED,
        UNEVEN
    }

    private static final double MAX_ROUNDING_SHIFT = 0.005;

    /** In seconds. With a shorter step the times stand still, and the rate is refused. */
    private static final double MIN_STEP = 1e-15;

    private final double[] times;
    private final Spacing spacing;
    private final double step;

    /** Keeps and changes the times, which must never fall. */
    TimeAxis(double[] times) {
        this.times = times;
        SimpleRegression line = new SimpleRegression();
        for (int i = 0; i < times.length; i++) {
            line.addData(i, times[i]);
        }
        double slope = line.getSlope();
        double start = line.getIntercept();
        double deviation = 0;
        for (int i = 0; i < times.length; i++) {
            deviation = Math.max(deviation, Math.abs(times[i] - start - i * slope));
        }
        double rounding = roundingUnit(slope);
        if (slope > MIN_STEP && deviation <= Math.max(slope / 2, 0.75 * rounding)) {
            spacing = rounding > 0 ? Spacing.ROUNDED : Spacing.EVEN;
            step = roundest(slope, Math.min(MAX_ROUNDING_SHIFT, 2 * deviation / (slope * times.length)));
        } else {
            spacing = Spacing.UNEVEN;
            spreadRepeats(slope);
            step = (times[times.length - 1] - times[0]) / (times.length - 1);
        }
    }

    /** A clock is set to a round rate or step, so one is taken if the times allow it within this relative error. */
    private static double roundest(double step, double error) {
        return IntStream.rangeClosed(1, 3)
                .mapToObj(MathContext::new)
                .flatMap(digits -> Stream.of(
                        1 / new BigDecimal(1 / step, digits).doubleValue(), new BigDecimal(step, digits).doubleValue()))
                .filter(round -> Math.abs(round / step - 1) <= error)
                .findFirst()
                .orElse(step);
    }

    /** The largest jump that the repeats of a time before it account for; 0 if no time repeats. */
    private double roundingUnit(double meanStep) {
        double unit = 0;
        for (int from = 0, to = endOfRepeats(0); to < times.length; from = to, to = endOfRepeats(to)) {
            if (to - from > 1) {
                unit = Math.max(unit, Math.min(times[to] - times[from], 2 * (to - from) * meanStep));
            }
        }
        return unit;
    }

    private int endOfRepeats(int from) {
        int to = from;
        while (to < times.length && times[to] == times[from]) {
            to++;
        }
        return to;
    }

    /** Spreads the rows that share a time over the span up to the next time. */
    private void spreadRepeats(double meanStep) {
        int from = 0;
        while (from < times.length) {
            int to = endOfRepeats(from);
            double each = to < times.length ? (times[to] - times[from]) / (to - from) : meanStep;
            for (int i = from + 1; i < to; i++) {
                times[i] += (i - from) * each;
            }
            from = to;
        }
    }

    Spacing spacing() {
        return spacing;
    }

    double rate() {
        return 1 / step;
    }

    /** As many values, at even steps: the same ones, or else interpolated along straight lines. */
    double[] evenlySpaced(double[] values) {
        if (spacing != Spacing.UNEVEN) {
            return values;
        }
        double[] even = new double[values.length];
        int before = 0;
        for (int i = 0; i < even.length; i++) {
            double time = times[0] + i * step;
            while (before < times.length - 2 && times[before + 1] < time) {
                before++;
            }
            double span = times[before + 1] - times[before];
            double share = span > 0 ? (time - times[before]) / span : 0;
            even[i] = values[before] + share * (values[before + 1] - values[before]);
        }
        return even;
    }
}
