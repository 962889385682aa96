package dev.luxd.sensors.flicker;

import dev.luxd.sensors.samplefile.SampleFile.Coupling;
import java.util.Set;

/** What the raw values of a file show of the instrument: its polarity, its coupling, its step and its ceiling. */
final class ValueRange {
    /** An offset or noise can put darkness below zero, but with AC coupling as much area lies below as above. */
    private static final double MAX_AREA_BELOW_ZERO = 0.25;

    private static final double MAX_MEAN_UNDERSHOOT = 0.1;

    /** Values that go deeper below zero must be mere spikes. */
    private static final double MAX_SPIKE_AREA = 0.02;

    /** A sound card has an offset of its own, so a WAV file that stays under this share of full scale has no level. */
    private static final double MIN_AUDIO_PEAK = 0.05;

    private static final double MIN_CLIPPED_SHARE = 0.02;

    /** The top step of a rounded sine holds up to 2.4 times as many samples as the next. A ceiling holds more. */
    private static final double MIN_PILE_UP = 3;

    private static final Set<Double> FULL_SCALES = Set.of(255.0, 1023.0, 4095.0, 16_383.0, 32_767.0, 65_535.0);

    /** Where this share of the samples differs from the one before, noise spreads the rounding error evenly. */
    private static final double MIN_DITHERED_SHARE = 0.25;

    private final Coupling coupling;
    private final Side above = new Side();

    /** The negated values. */
    private final Side below = new Side();

    private long count;
    private long changes;
    private double last;
    private double smallestChange = Double.POSITIVE_INFINITY;

    /** The two highest values with their counts, and the sum of all that are positive. */
    private static final class Side {
        double extreme = Double.NEGATIVE_INFINITY;
        double next = Double.NEGATIVE_INFINITY;
        long atExtreme;
        long atNext;
        double area;
        long positives;

        void add(double value) {
            if (value > extreme) {
                next = extreme;
                atNext = atExtreme;
                extreme = value;
                atExtreme = 1;
            } else if (value == extreme) {
                atExtreme++;
            } else if (value >= next) {
                atNext = value == next ? atNext + 1 : 1;
                next = value;
            }
            area += Math.max(0, value);
            positives += value > 0 ? 1 : 0;
        }
    }

    ValueRange(Coupling coupling) {
        this.coupling = coupling;
    }

    void add(double value) {
        if (count++ > 0 && value != last) {
            changes++;
            smallestChange = Math.min(smallestChange, Math.abs(value - last));
        }
        last = value;
        above.add(value);
        below.add(-value);
    }

    double mean() {
        return (above.area - below.area) / count;
    }

    /** Whether light is negative, as it is behind an inverting amplifier. */
    boolean isInverted() {
        return mean() < 0;
    }

    private Side bright() {
        return isInverted() ? below : above;
    }

    private Side dark() {
        return isInverted() ? above : below;
    }

    boolean isZero() {
        return changes == 0 && last == 0;
    }

    /** Whether the values are absolute light levels, with zero for darkness. Every measure of depth needs that. */
    boolean hasLevel() {
        boolean isQuietAudio = coupling == Coupling.AUDIO && bright().extreme < MIN_AUDIO_PEAK;
        if (coupling == Coupling.AC || isQuietAudio) {
            return false;
        }
        boolean isShallow = dark().area <= MAX_MEAN_UNDERSHOOT * bright().extreme * dark().positives;
        return dark().area < (isShallow ? MAX_AREA_BELOW_ZERO : MAX_SPIKE_AREA) * bright().area;
    }

    private boolean hasThreeLevels() {
        return above.next > -below.extreme;
    }

    /** Whether the values rest against a limit. Real light has noise, so one unchanging value counts too. */
    boolean isClipped() {
        double top = bright().extreme;
        boolean atFullScale = coupling == Coupling.AUDIO ? Math.abs(top - 1) < 1e-4 : FULL_SCALES.contains(top);
        boolean floorIsAboveDark = -dark().extreme > MAX_MEAN_UNDERSHOOT * top;
        return changes == 0
                || (atFullScale && bright().atExtreme >= MIN_CLIPPED_SHARE * count)
                || pilesUp(bright())
                || (floorIsAboveDark && pilesUp(dark()));
    }

    private boolean pilesUp(Side side) {
        return hasThreeLevels()
                && side.atExtreme >= MIN_CLIPPED_SHARE * count
                && side.atExtreme > MIN_PILE_UP * side.atNext;
    }

    /** The converter's step as a share of the mean, if there is too little noise to average it out; or else 0. */
    double coarseStep() {
        double steps = bright().extreme / smallestChange;
        // Two levels may be those of a square wave, unless they are neighbouring multiples of a small step.
        boolean isStep = hasThreeLevels() ? steps >= 8 : steps > 20.5 && Math.abs(steps - Math.rint(steps)) < 0.01;
        boolean isCoarse = isStep && changes < MIN_DITHERED_SHARE * count;
        return isCoarse && hasLevel() ? smallestChange / Math.abs(mean()) : 0;
    }
}
