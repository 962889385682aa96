package dev.luxd.sensors.flicker;

import dev.luxd.sensors.simulation.Ripple;
import java.util.Arrays;

/** Repeats recorded samples endlessly. Each is held for one sample period. */
final class LoopedRipple implements Ripple {
    private final MovingAverage light;
    private final double rate;

    /** Plays the levels once in every {@code duration} seconds. */
    LoopedRipple(double[] levels, double duration) {
        double mean = FlickerMetrics.mean(levels);
        rate = levels.length / duration;
        light = new MovingAverage(
                Arrays.stream(levels).map(level -> level / mean).toArray());
    }

    @Override
    public double mean(double from, double to) {
        int size = light.size();
        double start = from * rate - size * Math.floor(from * rate / size);
        double length = Math.max((to - from) * rate, 1e-3);
        return (sumTo(start + length) - sumTo(start)) / length;
    }

    private double sumTo(double position) {
        // The levels have a mean of 1, so whole loops sum to their length.
        double inLoop = position % light.size();
        return position - inLoop + light.sumTo(inLoop);
    }
}
