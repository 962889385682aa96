package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.OptionalDouble;

/** The light flickermeter of IEC TR 61547-1, which gives PstLM from a stream of samples in constant memory. */
final class PstLmMeter {
    static final double MIN_SECONDS = 29.999;
    static final double MIN_RATE = 1999;

    /** The filters settle in this time, which is not counted. */
    private static final double SETTLING_SECONDS = 20;

    /** Makes the instantaneous flicker 1 at the threshold of visibility. */
    private static final double SCALE = 1.101603155420234e6;

    private static final double LOW_PASS = 2 * Math.PI * 35;

    /** The instantaneous flicker is slow, so about this many of its values a second are counted. */
    private static final double COUNTED_RATE = 2000;

    /** A class of the histogram is a double's exponent and this many bits of its mantissa: at most 0.025 % wide. */
    private static final int CLASS_BITS = 12;

    private static final int CLASS_SHIFT = 52 - CLASS_BITS;
    private static final double MIN_LEVEL = 0x1p-32;
    private static final double MAX_LEVEL = 0x1p32;

    private final Section[] weighting;
    private final Section smoothing;
    private final double rate;
    private final double assumedMean;
    private final long settlingSamples;
    private final int stride;
    private final long[] histogram = new long[classOf(MAX_LEVEL) + 1];
    private long count;

    /** A filter of the first or second order, from its coefficients of s², s and 1 by the bilinear transform. */
    private static final class Section {
        private final double[] b;
        private final double[] a;
        private double first;
        private double second;

        Section(double rate, double[] numerator, double[] denominator) {
            double scale = taps(rate, denominator)[0];
            b = Arrays.stream(taps(rate, numerator)).map(tap -> tap / scale).toArray();
            a = Arrays.stream(taps(rate, denominator)).map(tap -> tap / scale).toArray();
        }

        private static double[] taps(double rate, double[] c) {
            double k = 2 * rate;
            if (c.length == 2) {
                return new double[] {c[0] * k + c[1], c[1] - c[0] * k, 0};
            }
            return new double[] {
                c[0] * k * k + c[1] * k + c[2], 2 * (c[2] - c[0] * k * k), c[0] * k * k - c[1] * k + c[2]
            };
        }

        double filter(double in) {
            double out = b[0] * in + first;
            first = b[1] * in - a[1] * out + second;
            second = b[2] * in - a[2] * out;
            return out;
        }
    }

    /**
     * @param assumedMean any value near the mean, and not 0. The filters are linear and take out the level, so the
     *     result is corrected for the true mean at the end, and the samples are needed only once
     */
    PstLmMeter(double rate, double assumedMean) {
        this.rate = rate;
        this.assumedMean = assumedMean;
        settlingSamples = Math.round(SETTLING_SECONDS * rate);
        stride = (int) Math.max(1, rate / COUNTED_RATE);
        weighting = new Section[] {
            new Section(rate, new double[] {1, 0}, new double[] {1, 2 * Math.PI * 0.05}),
            butterworth(0.5176381),
            butterworth(1.4142136),
            butterworth(1.9318517),
            // The response of the eye and the brain.
            new Section(rate, new double[] {1, 14.325108, 0}, new double[] {1, 51.016059, 3308.7328}),
            new Section(rate, new double[] {0.041661, 44.161202, 2082.9860}, new double[] {1, 145.30394, 1059.4328})
        };
        smoothing = new Section(rate, new double[] {0, 1}, new double[] {0.3, 1});
    }

    private Section butterworth(double damping) {
        double square = LOW_PASS * LOW_PASS;
        return new Section(rate, new double[] {0, 0, square}, new double[] {1, damping * LOW_PASS, square});
    }

    private static int classOf(double level) {
        long bits = Double.doubleToRawLongBits(level > MIN_LEVEL ? Math.min(MAX_LEVEL, level) : MIN_LEVEL);
        return (int) ((bits - Double.doubleToRawLongBits(MIN_LEVEL)) >> CLASS_SHIFT);
    }

    private static double middleOf(int index) {
        return Double.longBitsToDouble(Double.doubleToRawLongBits(MIN_LEVEL) + ((2L * index + 1) << (CLASS_SHIFT - 1)));
    }

    double rate() {
        return rate;
    }

    void add(double[] samples) {
        for (double sample : samples) {
            double weighted = sample / assumedMean - 1;
            for (Section section : weighting) {
                weighted = section.filter(weighted);
            }
            double instantaneous = SCALE * smoothing.filter(weighted * weighted);
            if (count >= settlingSamples && count % stride == 0) {
                histogram[classOf(instantaneous)]++;
            }
            count++;
        }
    }

    /** PstLM, given the mean of all the samples; empty if they span less than 30 s. */
    OptionalDouble result(double mean) {
        if (count < MIN_SECONDS * rate) {
            return OptionalDouble.empty();
        }
        double sum = 0.0314 * exceeded(0.1)
                + 0.0525 * exceeded(0.7, 1, 1.5)
                + 0.0657 * exceeded(2.2, 3, 4)
                + 0.28 * exceeded(6, 8, 10, 13, 17)
                + 0.08 * exceeded(30, 50, 80);
        return ResultRounding.ratio(Math.sqrt(sum) * Math.abs(assumedMean / mean));
    }

    /** The mean of the levels that are exceeded for these percentages of the time. */
    private double exceeded(double... percents) {
        long total = Arrays.stream(histogram).sum();
        double sum = 0;
        for (double percent : percents) {
            long rank = Math.round((1 - percent / 100) * (total - 1));
            int index = 0;
            for (long below = histogram[0]; below <= rank; below += histogram[index]) {
                index++;
            }
            sum += middleOf(index);
        }
        return sum / percents.length;
    }
}
