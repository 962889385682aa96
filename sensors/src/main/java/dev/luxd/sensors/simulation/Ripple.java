package dev.luxd.sensors.simulation;

import java.util.function.DoubleUnaryOperator;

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

    /** Rectangular pulses, as from a lamp that is dimmed by PWM. The duty is above 0 and at most 1. */
    static Ripple pulses(double frequency, double duty) {
        DoubleUnaryOperator lightUntil = time -> {
            double cycles = time * frequency;
            double whole = Math.floor(cycles);
            return (whole + Math.min(cycles - whole, duty) / duty) / frequency;
        };
        return (from, to) ->
                to > from ? (lightUntil.applyAsDouble(to) - lightUntil.applyAsDouble(from)) / (to - from) : 1;
    }

    /**
     * This ripple on a level that rises by a share each second, and falls likewise, turning every 40 s.
     *
     * <p>Not API: public only for this project's tests.
     */
    default Ripple drifting(double sharePerSecond) {
        return (from, to) -> mean(from, to) * Math.exp(sharePerSecond * (Math.abs((from + to) / 2 % 80 - 40) - 20));
    }
}
