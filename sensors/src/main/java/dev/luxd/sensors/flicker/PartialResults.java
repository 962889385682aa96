package dev.luxd.sensors.flicker;

import java.util.Optional;
import java.util.OptionalDouble;

/** Creates {@link Flicker} results for light whose modulation depth could not be measured. */
final class PartialResults {
    private PartialResults() {}

    static Flicker withoutDepth(
            UnknownReason reason,
            OptionalDouble frequency,
            boolean detected,
            double bandwidth,
            Optional<Flicker.Plot> spectrum) {
        OptionalDouble none = OptionalDouble.empty();
        return new Flicker(
                frequency,
                detected,
                none,
                none,
                none,
                Risk.UNKNOWN,
                ResultRounding.significant(bandwidth, 3),
                spectrum,
                Optional.empty(),
                Optional.of(reason));
    }
}
