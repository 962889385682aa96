package dev.luxd.sensors.flicker;

import dev.luxd.sensors.simulation.Ripple;

/**
 * Repeats recorded samples endlessly. Each is held for one sample period; prefix sums give any mean in constant time.
 */
final class LoopedRipple implements Ripple {
    private final double[] sums;
    private final double rate;

    /** Plays the levels once in every {@code duration} seconds. */
    LoopedRipple(double[] levels, double duration) {
        double mean = FlickerMetrics.mean(levels);
        rate = levels.length / duration;
        sums = new double[levels.length + 1];
        for (int i = 0; i < levels.length; i++) {
            sums[i + 1] = sums[i] + levels[i] / mean;
        }
    }

    @Override
    public double mean(double from, double to) {
        int size = sums.length - 1;
        double start = from * rate - size * Math.floor(from * rate / size);
        double length = Math.max((to - from) * rate, 1e-3);
        return (sumTo(start + length) - sumTo(start)) / length;
    }

    private double sumTo(double position) {
        int size = sums.length - 1;
        long whole = (long) position;
        int index = (int) (whole % size);
        return (double) (whole - index) + sums[index] + (position - (double) whole) * (sums[index + 1] - sums[index]);
    }
}
