package dev.luxd.sensors.flicker;

import java.util.Arrays;

/** The mean of any stretch of some samples, in constant time. Positions and widths are in samples, and need not be whole. */
final class MovingAverage {
    private final double[] sums;

    MovingAverage(double[] samples) {
        sums = new double[samples.length + 1];
        for (int i = 0; i < samples.length; i++) {
            sums[i + 1] = sums[i] + samples[i];
        }
    }

    int size() {
        return sums.length - 1;
    }

    /** A stretch that would end past the last sample is moved back. */
    double mean(double from, double width) {
        double start = Math.max(0, Math.min(from, size() - width));
        return (sumTo(start + width) - sumTo(start)) / width;
    }

    /** The sum of the samples before a position. */
    double sumTo(double position) {
        int index = Math.min((int) position, size() - 1);
        return sums[index] + (position - index) * (sums[index + 1] - sums[index]);
    }

    /** The means of as many stretches of one width, evenly spread from the first sample to the last. */
    double[] means(int count, double width) {
        double[] means = new double[count];
        Arrays.setAll(means, i -> mean(i * (size() - width) / Math.max(1, count - 1), width));
        return means;
    }

    /** The samples without any wave of this period or its harmonics. They are fewer by that period. */
    MovingAverage without(double period) {
        double[] smooth = new double[(int) (size() - period) + 1];
        Arrays.setAll(smooth, i -> mean(i, period));
        return new MovingAverage(smooth);
    }

    /** The share of a sine's amplitude that is left in the mean over this many of its cycles. */
    static double response(double cycles) {
        return Math.abs(Math.sin(Math.PI * cycles) / (Math.PI * cycles));
    }
}
