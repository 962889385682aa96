package dev.luxd.sensors.flicker;

import java.util.List;
import java.util.Optional;

/**
 * A flicker signal of unknown level and scale, such as a PDM stream. It gives a frequency, but no modulation depth.
 *
 * <p>Not API: public only for this module's drivers.
 */
public final class AcCoupledSignal {
    /** In hertz. Below this, a segment has too few periods to distinguish flicker from the settling of a filter. */
    private static final double MIN_FREQUENCY = 70;

    private static final double MAX_FREQUENCY = 6000;

    /** The pin's response is specified up to here (DS13735). */
    private static final double MAX_SPECIFIED_FREQUENCY = 2000;

    private final AmplitudeSpectrum spectrum;
    private final Optional<SpectralLine> fundamental;

    /** Whether a peak below {@link #MIN_FREQUENCY} is so strong that the fundamental found may be its harmonic. */
    private final boolean mayBeHarmonic;

    /**
     * Analyses segments of the signal, which may be any time apart.
     *
     * @param segments at least one, each of evenly spaced samples over 20 ms or more, as a share of full scale
     * @param rate the sample rate in hertz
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
     * Combines this signal with the result of {@link BurstAnalyser}. Within its bandwidth the burst is more reliable,
     * and this signal only supplies a frequency that the burst did not find. A frequency above that bandwidth
     * invalidates the burst's depth and risk class.
     *
     * @param exposure the exposure of each sample in the burst, in seconds
     */
    public Flicker supplement(Flicker burst, double exposure) {
        double bandwidth = BurstSamples.bandwidth(exposure);
        boolean inconclusive = burst.frequency().isEmpty() && burst.risk() == Risk.UNKNOWN;
        boolean fillsInFrequency = inconclusive && !mayBeHarmonic;
        return fundamental
                .map(SpectralLine::frequency)
                .filter(frequency -> fillsInFrequency || !BurstSamples.isWithinBandwidth(bandwidth, frequency))
                .map(frequency -> PartialResults.withoutDepth(
                        BurstSamples.isWithinBandwidth(bandwidth, frequency)
                                ? burst.reason().orElseThrow()
                                : UnknownReason.UNRESOLVED,
                        ResultRounding.hertz(frequency),
                        true,
                        bandwidth,
                        plot(frequency)))
                .orElse(burst);
    }

    /** The spectrum as far as the pin is specified, or just past a fundamental that it has shown beyond that. */
    private Optional<Flicker.Plot> plot(double frequency) {
        return spectrum.plot(frequency).map(whole -> {
            int last = (int) Math.max(MAX_SPECIFIED_FREQUENCY / whole.step(), frequency / whole.step() + 2);
            return new Flicker.Plot(
                    whole.step(), whole.points().stream().limit(last + 1L).toList());
        });
    }
}
