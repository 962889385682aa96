package dev.luxd.sensors.flicker;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** A spectral line: a frequency in hertz, and its amplitude. */
record Line(double frequency, double amplitude) {
    /** How strong a line must be, beside the strongest, to count as the fundamental. */
    static final double FUNDAMENTAL_SHARE = 0.3;

    static Optional<Line> strongest(List<Line> lines) {
        return lines.stream().max(Comparator.comparingDouble(Line::amplitude));
    }

    /**
     * The repetition rate: the lowest strong line of which the strongest is a harmonic. Narrow pulses have harmonics
     * as strong as their fundamental. Lines that can matter to the eye go before a ballast's ripple.
     *
     * @param lines in rising order of frequency
     * @param tolerance how far off a line's frequency may be
     */
    static Optional<Line> fundamental(List<Line> lines, double tolerance) {
        double least = FUNDAMENTAL_SHARE * strongest(lines).map(Line::amplitude).orElse(0.0);
        List<Line> strong =
                lines.stream().filter(line -> line.amplitude >= least).toList();
        List<Line> visible = strong.stream()
                .filter(line -> line.frequency <= Metrics.HIGHEST_RISKY)
                .toList();
        return strongest(visible.isEmpty() ? strong : visible)
                .flatMap(top -> strong.stream()
                        .filter(line -> line.divides(top, tolerance))
                        .findFirst());
    }

    private boolean divides(Line harmonic, double tolerance) {
        return Math.abs(harmonic.frequency / Math.rint(harmonic.frequency / frequency) - frequency) <= tolerance;
    }
}
