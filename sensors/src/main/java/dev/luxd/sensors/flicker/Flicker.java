package dev.luxd.sensors.flicker;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What is known of a light's flicker. A figure that could not be measured is absent.
 *
 * @param frequency the repetition rate, in hertz
 * @param detected whether the light was seen to vary
 * @param modulation (max - min) / (max + min), from 0 to 1
 * @param index the flicker index: the area above the mean over the whole area
 * @param svm the stroboscopic visibility measure; 1 is the threshold of visibility
 * @param risk the class by IEEE 1789; indicative, not a test of compliance
 * @param bandwidth the highest frequency that modulation, index and SVM include, in hertz
 * @param spectrum amplitude against frequency from 0 Hz, relative to the mean light where that is known
 * @param waveform light against time in seconds, relative to its mean
 * @param reason why the risk is unknown; present then, and only then
 */
public record Flicker(
        OptionalDouble frequency,
        boolean detected,
        OptionalDouble modulation,
        OptionalDouble index,
        OptionalDouble svm,
        Risk risk,
        double bandwidth,
        Optional<Plot> spectrum,
        Optional<Plot> waveform,
        Optional<UnknownReason> reason) {

    public Flicker {
        if (reason.isPresent() != (risk == Risk.UNKNOWN)) {
            throw new IllegalArgumentException("an unknown risk needs a reason, and no other risk has one");
        }
    }

    /** A result whose reason, if the risk is unknown, is {@link UnknownReason#UNRESOLVED}. */
    public Flicker(
            OptionalDouble frequency,
            boolean detected,
            OptionalDouble modulation,
            OptionalDouble index,
            OptionalDouble svm,
            Risk risk,
            double bandwidth,
            Optional<Plot> spectrum,
            Optional<Plot> waveform) {
        this(
                frequency,
                detected,
                modulation,
                index,
                svm,
                risk,
                bandwidth,
                spectrum,
                waveform,
                risk == Risk.UNKNOWN ? Optional.of(UnknownReason.UNRESOLVED) : Optional.empty());
    }

    /** Evenly spaced points, at most 256, of which the first is at 0. */
    public record Plot(double step, List<Double> points) {
        public Plot {
            points = List.copyOf(points);
        }
    }
}
