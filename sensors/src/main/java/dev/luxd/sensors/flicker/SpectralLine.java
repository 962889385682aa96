package dev.luxd.sensors.flicker;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** A spectral line: a frequency in hertz, and its amplitude. */
record SpectralLine(double frequency, double amplitude) {
    /** A line can be the fundamental only if it has at least this share of the strongest line's amplitude. */
    static final double FUNDAMENTAL_SHARE = 0.3;

    static Optional<SpectralLine> strongest(List<SpectralLine> lines) {
        return lines.stream().max(Comparator.comparingDouble(SpectralLine::amplitude));
    }

    /**
     * The repetition rate: the lowest strong line of which the strongest is a harmonic. The strongest line alone is not
     * enough, since narrow pulses have harmonics as strong as their fundamental. Lines in the range of IEEE 1789 take
     * precedence over faster ones, such as the ripple of an electronic ballast.
     *
     * @param lines in rising order of frequency
     * @param tolerance the allowed error of a line's frequency, in hertz
     */
    static Optional<SpectralLine> fundamental(List<SpectralLine> lines, double tolerance) {
        double minAmplitude = FUNDAMENTAL_SHARE
                * strongest(lines).map(SpectralLine::amplitude).orElse(0.0);
        List<SpectralLine> strong =
                lines.stream().filter(line -> line.amplitude >= minAmplitude).toList();
        List<SpectralLine> visible = strong.stream()
                .filter(line -> line.frequency <= FlickerMetrics.MAX_RISK_FREQUENCY)
                .toList();
        return strongest(visible.isEmpty() ? strong : visible)
                .flatMap(top -> strong.stream()
                        .filter(line -> line.isFundamentalOf(top, tolerance))
                        .findFirst());
    }

    private boolean isFundamentalOf(SpectralLine harmonic, double tolerance) {
        return Math.abs(harmonic.frequency / Math.rint(harmonic.frequency / frequency) - frequency) <= tolerance;
    }
}
