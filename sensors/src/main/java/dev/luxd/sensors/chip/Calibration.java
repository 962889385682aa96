package dev.luxd.sensors.chip;

import dev.luxd.sensors.light.ColourMatrix;
import java.util.Optional;

/**
 * Corrections for one sensor behind its cover or diffuser.
 *
 * @param luxFactor multiplies the illuminance
 * @param matrix replaces the chip's own matrix from red, green and blue to X, Y and Z
 */
public record Calibration(double luxFactor, Optional<ColourMatrix> matrix) {
    /** No correction: for a chip without a cover or diffuser. */
    public static final Calibration NONE = new Calibration(1, Optional.empty());

    public Calibration {
        if (!(luxFactor > 0 && Double.isFinite(luxFactor))) {
            throw new IllegalArgumentException("the lux factor must be above 0, not " + luxFactor);
        }
    }
}
