package dev.luxd.sensors.ranging;

import dev.luxd.sensors.chip.Setting;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The exposures worth using at one interval, in seconds.
 *
 * @param rising all of them; never empty
 * @param usual the index of the one to use where the light allows
 */
record Exposures(List<Double> rising, int usual) {
    /** Holds whole periods of 100 and 120 Hz, at which lamps on the mains ripple. */
    private static final double SHORT = 0.05;

    /** Its multiples hold whole periods of 50 and 60 Hz too. */
    private static final double LONG = 0.1;

    /** Frames back to back still come once a second. */
    private static final double LONGEST_BACK_TO_BACK = 1;

    /** A chip's clock may be slow by this much. */
    private static final double SLOW_CLOCK = 1.05;

    /** Those among all of a setting's values that fit into the interval, or else the shortest. */
    static Exposures within(Duration interval, Duration overhead, Setting exposure, List<Double> all) {
        double period = interval.isZero() ? LONGEST_BACK_TO_BACK : seconds(interval);
        double longest = (period - seconds(overhead)) / SLOW_CLOCK;
        List<Double> fitting = all.stream().filter(time -> time <= longest).toList();
        if (fitting.isEmpty()) {
            return new Exposures(all.subList(0, 1), 0);
        }
        List<Double> rising = exposure instanceof Setting.Range range ? quiet(range, fitting) : fitting;
        // Half of the interval stays idle for other work, such as measuring flicker.
        double usual = interval.isZero() || period < 2 * LONG ? SHORT : LONG;
        return new Exposures(
                rising,
                rising.indexOf(Collections.min(rising, Comparator.comparingDouble(time -> Math.abs(time - usual)))));
    }

    /** Those that cancel ripple best, and below them a few for light that is too bright for any of these. */
    private static List<Double> quiet(Setting.Range range, List<Double> fitting) {
        double longest = fitting.get(fitting.size() - 1);
        double first = range.nearest(SHORT) <= longest
                ? range.nearest(SHORT)
                : Collections.min(fitting, Comparator.comparingDouble(Exposures::rippleLeft));
        return DoubleStream.concat(
                        DoubleStream.iterate(first, time -> time > range.min() / 2, time -> time / 2),
                        IntStream.rangeClosed(1, (int) ((longest + range.step()) / LONG))
                                .mapToDouble(n -> n * LONG))
                .map(range::nearest)
                .filter(time -> time <= longest)
                .sorted()
                .distinct()
                .boxed()
                .toList();
    }

    /** The share of a lamp's ripple that an exposure lets through, on the worse of the two mains frequencies. */
    private static double rippleLeft(double exposure) {
        return DoubleStream.of(100, 120)
                .map(hertz -> Math.PI * hertz * exposure)
                .map(angle -> Math.abs(Math.sin(angle)) / angle)
                .reduce(0, Math::max);
    }

    private static double seconds(Duration time) {
        return time.toMillis() / 1e3;
    }
}
