package dev.luxd.sensors.simulation;

/** How a light varies with time, relative to its mean of 1. */
@FunctionalInterface
public interface Ripple {
    Ripple NONE = (from, to) -> 1;

    /** The mean level between two times, in seconds. */
    double mean(double from, double to);

    /** A sine wave with a modulation depth from 0 to 1. */
    static Ripple sine(double frequency, double modulation) {
        double omega = 2 * Math.PI * frequency;
        if (frequency == 0) {
            return NONE;
        }
        return (from, to) -> {
            double half = omega * (to - from) / 2;
            return 1 + modulation * Math.sin(omega * from + half) * (half == 0 ? 1 : Math.sin(half) / half);
        };
    }
}
