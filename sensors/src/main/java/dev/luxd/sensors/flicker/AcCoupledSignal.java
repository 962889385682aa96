package dev.luxd.sensors.flicker;

import java.util.List;
import java.util.Optional;

/**
 * A flicker signal of unknown level and scale, such as a PDM stream. It gives a frequency, and never a depth.
 *
 * <p>Not API: public only for this module's drivers.
 */
public final class AcCoupledSignal {
    /** Below this, the few periods in a piece do not tell flicker from a settling filter. */
    private static final double MIN_FREQUENCY = 70;

    private static final double MAX_FREQUENCY = 6000;

    private final AmplitudeSpectrum spectrum;
    private final Optional<SpectralLine> fundamental;

    /** Whether something slower is so strong that the line found may be its harmonic. */
    private final boolean mayBeHarmonic;

    /**
     * Analyses pieces of the signal, which may lie any time apart.
     *
     * @param segments at least one, each of even samples over 20 ms or more, as a share of the signal's full scale
     * @param rate samples a second
     */
    public AcCoupledSignal(List<double[]> segments, double rate) {
        spectrum = new AmplitudeSpectrum(segments, rate, 1);
        List<SpectralLine> lines = spectrum.lines(FlickerMetrics.MIN_AMPLITUDE).stream()
                .filter(line -> line.frequency() >= MIN_FREQUENCY && line.frequency() <= MAX_FREQUENCY)
                .toList();
        fundamental = SpectralLine.fundamental(lines, spectrum.resolution() / 4);
        double strong = SpectralLine.FUNDAMENTAL_SHARE
                * fundamental.map(SpectralLine::amplitude).orElse(1.0);
        mayBeHarmonic = spectrum.peaks(strong).stream().anyMatch(peak -> peak.frequency() < MIN_FREQUENCY);
    }

    /**
     * Adds what this signal knows to a {@link BurstAnalyser}'s result. The burst is the better witness within its bandwidth;
     * a frequency beyond that voids its depth and its verdict.
     *
     * @param exposure that of the burst's shots, in seconds
     */
    public Flicker supplement(Flicker burst, double exposure) {
        double bandwidth = BurstSamples.bandwidth(exposure);
        boolean inconclusive = burst.frequency().isEmpty() && burst.risk() == Risk.UNKNOWN;
        return fundamental
                .map(SpectralLine::frequency)
                .filter(frequency ->
                        (inconclusive && !mayBeHarmonic) || !BurstSamples.isWithinBandwidth(bandwidth, frequency))
                .map(frequency -> PartialResults.withoutDepth(
                        ResultRounding.hertz(frequency), true, bandwidth, spectrum.plot(frequency)))
                .orElse(burst);
    }
}
