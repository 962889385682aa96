package dev.luxd.sensors.flicker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A modulation depth that noise does not inflate. Smoothing and averaging take out noise, but also narrow pulses. So
 * several amounts are tried, and the one is kept whose depth is largest after what its noise could have added.
 *
 * @param error how far noise may have moved the value
 * @param least the value, less the most that noise could have added
 * @param deepest the value in the deepest stretch of the record, less the same
 */
record Depth(double value, double error, double least, double deepest) {
    private static final double STANDARD_ERRORS = 2.5;

    /** More periods than this are not averaged, since the frequency may wander. */
    private static final int MAX_AVERAGED_PERIODS = 32;

    private static final int MAX_STRETCHES = 128;
    private static final int MAX_PHASES = 1024;
    private static final int NOISE_PROBES = 2039;

    /** The upper quartile of the magnitude of a standard normal variable. */
    private static final double UPPER_QUARTILE = 1.1503;

    /** The standard deviation of values around zero, if a few of them may be outliers. */
    static double robustDeviation(double[] values) {
        double[] magnitudes = Arrays.stream(values).map(Math::abs).sorted().toArray();
        return magnitudes[3 * magnitudes.length / 4] / UPPER_QUARTILE;
    }

    /**
     * The depth of a typical period, so that a step or a change of level adds nothing.
     *
     * @param period in samples
     * @param minWidth the least smoothing, in samples
     * @param minNoise the least RMS noise of a sample
     */
    static Depth ofPeriod(MovingAverage light, double period, double minWidth, double minNoise) {
        int periods = Math.max(1, (int) (light.size() / period + 0.05));
        double finestNoise = Math.max(minNoise / Math.sqrt(minWidth), 0.8 * noise(light, period, minWidth));
        List<Depth> trials = new ArrayList<>();
        for (double width = minWidth; width <= Math.max(minWidth, period / 8); width *= 2) {
            // A short record has few wide stretches, so their measured noise may be low by chance.
            double noise = Math.max(noise(light, period, width), finestNoise * Math.sqrt(minWidth / width));
            trials.add(averaged(light, period, width, 1, periods, noise));
            trials.add(averaged(light, period, width, Math.min(MAX_AVERAGED_PERIODS, periods), periods, noise));
        }
        return surest(trials);
    }

    /** The depth of the whole record, with white noise of this RMS. Widths are in samples. */
    static Depth ofRecord(MovingAverage light, double minWidth, double maxWidth, double noise) {
        List<Depth> trials = new ArrayList<>();
        for (double width = minWidth; width <= Math.max(minWidth, maxWidth); width *= 2) {
            double independent = light.size() / width;
            double[] levels = light.means((int) Math.min(light.size() - width + 1, 8 * independent), width);
            trials.add(of(List.of(levels), noise / Math.sqrt(width), independent));
        }
        return surest(trials);
    }

    private static Depth surest(List<Depth> trials) {
        return trials.stream().max(Comparator.comparingDouble(Depth::least)).orElseThrow();
    }

    /** Whatever differs from one period to the next is noise, be it white or not. */
    private static double noise(MovingAverage light, double period, double width) {
        double span = Math.max(0, light.size() - period - width);
        double[] differences = new double[NOISE_PROBES];
        Arrays.setAll(differences, i -> {
            double at = Math.floor(span * i / NOISE_PROBES);
            return light.mean(at + period, width) - light.mean(at, width);
        });
        return robustDeviation(differences) / Math.sqrt(2);
    }

    private static Depth averaged(
            MovingAverage light, double period, double width, int together, int periods, double noise) {
        int phases = (int) Math.min(MAX_PHASES, Math.max(16, 4 * period / width));
        int count = Math.min(MAX_STRETCHES, periods / together);
        List<double[]> stretches = IntStream.range(0, count)
                .mapToObj(stretch -> {
                    long first = (long) stretch * (periods - together) / Math.max(1, count - 1);
                    double[] levels = new double[phases];
                    for (long n = first; n < first + together; n++) {
                        for (int phase = 0; phase < phases; phase++) {
                            double at = (n + (double) phase / phases) * period;
                            // A stretch that would pass the end is taken a period earlier.
                            at -= at + width > light.size() ? period : 0;
                            levels[phase] += light.mean(width < 2 ? Math.rint(at) : at, width) / together;
                        }
                    }
                    return levels;
                })
                .toList();
        return of(stretches, noise / Math.sqrt(together), period / width);
    }

    /** The median depth of some stretches, each of which has this many independent values. */
    private static Depth of(List<double[]> stretches, double noise, double independent) {
        double[] depths = new double[stretches.size()];
        double middle = 0;
        for (int i = 0; i < depths.length; i++) {
            double high = Math.max(0, Arrays.stream(stretches.get(i)).max().orElseThrow());
            double low = Math.max(0, Arrays.stream(stretches.get(i)).min().orElseThrow());
            depths[i] = high > 0 ? (high - low) / (high + low) : 0;
            middle += (high + low) / 2 / depths.length;
        }
        Arrays.sort(depths);
        double value = depths[depths.length / 2];
        double deviation = middle > 0 ? noise / middle : 0;
        // The highest of n normal values is seldom more than this many deviations above their mean.
        double added = (Math.sqrt(2 * Math.log(Math.max(2, independent))) + 0.5) * deviation;
        return new Depth(value, STANDARD_ERRORS * deviation, value - added, depths[depths.length - 1] - 2 * added);
    }
}
