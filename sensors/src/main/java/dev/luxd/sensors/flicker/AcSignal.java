package dev.luxd.sensors.flicker;

import java.util.List;
import java.util.Optional;

/**
 * A flicker signal of unknown level and scale, such as a PDM stream. It gives a frequency, and never a depth.
 *
 * <p>Not API: public only for this module's drivers.
 */
public final class AcSignal {
    /** Below this, the few periods in a piece do not tell flicker from a settling filter. */
    private static final double SLOWEST = 70;

    private static final double FASTEST = 6000;

    private final Spectrum spectrum;
    private final Optional<Line> fundamental;

    /** Whether something slower is so strong that the line found may be its harmonic. */
    private final boolean doubtful;

    /**
     * Analyses pieces of the signal, which may lie any time apart.
     *
     * @param pieces at least one, each of even samples over 20 ms or more, as a share of the signal's full scale
     * @param rate samples a second
     */
    public AcSignal(List<double[]> pieces, double rate) {
        spectrum = new Spectrum(pieces, rate, 1);
        List<Line> lines = spectrum.lines(Metrics.FAINTEST).stream()
                .filter(line -> line.frequency() >= SLOWEST && line.frequency() <= FASTEST)
                .toList();
        fundamental = Line.fundamental(lines, spectrum.resolution() / 4);
        double strong =
                Line.FUNDAMENTAL_SHARE * fundamental.map(Line::amplitude).orElse(1.0);
        doubtful = spectrum.peaks(strong).stream().anyMatch(peak -> peak.frequency() < SLOWEST);
    }

    /**
     * Adds what this signal knows to a {@link Burst}'s result. The burst is the better witness within its bandwidth;
     * a frequency beyond that voids its depth and its verdict.
     *
     * @param exposure that of the burst's shots, in seconds
     */
    public Flicker complete(Flicker burst, double exposure) {
        double bandwidth = Shots.bandwidth(exposure);
        boolean blank = burst.frequency().isEmpty() && burst.risk() == Risk.UNKNOWN;
        return fundamental
                .map(Line::frequency)
                .filter(frequency -> (blank && !doubtful) || !Shots.takesIn(bandwidth, frequency))
                .map(frequency ->
                        Findings.withoutDepth(Figures.hertz(frequency), true, bandwidth, spectrum.plot(frequency)))
                .orElse(burst);
    }
}
