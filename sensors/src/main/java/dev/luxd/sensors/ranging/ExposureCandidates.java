package dev.luxd.sensors.ranging;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Setting;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The exposures that automatic ranging chooses from at one frame interval, in seconds.
 *
 * @param ascending the candidates; never empty
 * @param preferred the index of the candidate to use if the light level allows it
 */
record ExposureCandidates(List<Double> ascending, int preferred) {
    /** A whole number of periods at 100 and 120 Hz, the ripple frequencies of mains-powered lamps. */
    private static final double RIPPLE_FREE_SECONDS = 0.05;

    /** This and its multiples are a whole number of periods at 50 and 60 Hz as well. */
    private static final double MAINS_FREE_SECONDS = 0.1;

    /** Holds 20 pulses or more of a lamp that is dimmed at 100 Hz or faster, so that one more or less is under 5 %. */
    private static final double PULSE_AVERAGING_SECONDS = 0.2;

    /** With an interval of zero, the exposure is limited so that there is still a frame every second. */
    private static final double MAX_BACK_TO_BACK_SECONDS = 1;

    /** A chip's clock may be slow by this much. */
    private static final double SLOW_CLOCK_FACTOR = 1.05;

    /**
     * Chooses from the setting's values that fit into the interval. If none fits, the shortest is the only candidate.
     */
    static ExposureCandidates within(Duration interval, Description chip, Setting exposure, List<Double> all) {
        double period = interval.isZero() ? MAX_BACK_TO_BACK_SECONDS : seconds(interval);
        double longest = (period - seconds(chip.overhead()))
                / Math.max(SLOW_CLOCK_FACTOR, chip.traits().waitFactor());
        List<Double> fitting = all.stream().filter(time -> time <= longest).toList();
        if (fitting.isEmpty()) {
            return new ExposureCandidates(all.subList(0, 1), 0);
        }
        List<Double> ascending = exposure instanceof Setting.Range range ? rippleCancelling(range, fitting) : fitting;
        // Half of the interval stays idle for other work, such as measuring flicker.
        double preferred = DoubleStream.of(PULSE_AVERAGING_SECONDS, MAINS_FREE_SECONDS)
                .filter(time -> 2 * time <= seconds(interval))
                .findFirst()
                .orElse(RIPPLE_FREE_SECONDS);
        return new ExposureCandidates(
                ascending,
                ascending.indexOf(
                        Collections.min(ascending, Comparator.comparingDouble(time -> Math.abs(time - preferred)))));
    }

    /** The exposures that cancel ripple best, and a few shorter ones for light that is too bright for those. */
    private static List<Double> rippleCancelling(Setting.Range range, List<Double> fitting) {
        double longest = fitting.get(fitting.size() - 1);
        double first = range.nearest(RIPPLE_FREE_SECONDS) <= longest
                ? range.nearest(RIPPLE_FREE_SECONDS)
                : Collections.min(fitting, Comparator.comparingDouble(ExposureCandidates::residualRipple));
        return DoubleStream.concat(
                        DoubleStream.iterate(first, time -> time > range.min() / 2, time -> time / 2),
                        IntStream.rangeClosed(1, (int) ((longest + range.step()) / MAINS_FREE_SECONDS))
                                .mapToDouble(n -> n * MAINS_FREE_SECONDS))
                .map(range::nearest)
                .filter(time -> time <= longest)
                .sorted()
                .distinct()
                .boxed()
                .toList();
    }

    /** The share of a lamp's ripple that an exposure lets through, on the worse of the two mains frequencies. */
    private static double residualRipple(double exposure) {
        return DoubleStream.of(100, 120)
                .map(hertz -> Math.PI * hertz * exposure)
                .map(angle -> Math.abs(Math.sin(angle)) / angle)
                .reduce(0, Math::max);
    }

    private static double seconds(Duration time) {
        return time.toMillis() / 1e3;
    }
}
