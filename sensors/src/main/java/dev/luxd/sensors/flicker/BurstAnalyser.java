package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * Short exposures at uneven times. Each is a true sample of the light's level, so together they give the depth of
 * flicker that is much faster than they follow each other.
 *
 * <p>Not API: public only for this module's drivers.
 */
public final class BurstAnalyser {
    /** A line counts once its power is this many times that of noise; the highest of noise's own stay below 15. */
    private static final double MIN_POWER_TO_NOISE = 17;

    /** Variation under this share of the level, RMS and beyond the noise, is let pass. */
    private static final double MAX_STEADY_VARIATION = 0.003;

    /** A fit that leaves more of the variance than this does not describe the light. */
    private static final double MAX_UNEXPLAINED_SHARE = 0.15;

    /** The error in the start times that is allowed for, in seconds RMS. */
    private static final double JITTER_SECONDS = 50e-6;

    /** The most that an exposure passes of any frequency beyond its first null: the side lobe of a sinc. */
    private static final double SINC_SIDE_LOBE = 0.217;

    /** Gaps in the burst give a line neighbours that are nearly as strong, so several peaks are tried. */
    private static final int CANDIDATE_PEAKS = 5;

    private final BurstSamples samples;
    private final double noise;

    private BurstAnalyser(BurstSamples samples, double noise) {
        this.samples = samples;
        this.noise = noise;
    }

    /**
     * Analyses about a hundred shots, none of them clipped.
     *
     * @param times when each exposure began, in seconds, rising
     * @param levels the light in each, with no offset and a mean above zero
     * @param exposure the length of each, in seconds
     * @param noise the sensor's own, RMS, in the unit of the levels
     * @return empty if the level of the light changed meanwhile
     */
    public static Optional<Flicker> analyse(double[] times, double[] levels, double exposure, double noise) {
        double mean = FlickerMetrics.mean(levels);
        BurstSamples samples = new BurstSamples(
                Arrays.stream(times).map(time -> time - times[0]).toArray(),
                Arrays.stream(levels).map(level -> level / mean - 1).toArray(),
                exposure);
        return new BurstAnalyser(samples, noise / mean).analyse();
    }

    /** The result of a burst that gave no figures, as in the dark. */
    public static Flicker inconclusive(double exposure, boolean varied) {
        return PartialResults.withoutDepth(
                OptionalDouble.empty(), varied, BurstSamples.bandwidth(exposure), Optional.empty());
    }

    private Optional<Flicker> analyse() {
        double variance = samples.variance();
        List<SpectralLine> peaks = samples.peaks(CANDIDATE_PEAKS);
        boolean periodic = !peaks.isEmpty()
                && peaks.get(0).amplitude() >= FlickerMetrics.MIN_AMPLITUDE
                && Math.pow(peaks.get(0).amplitude(), 2) * samples.size() / 4 > MIN_POWER_TO_NOISE * variance;
        boolean slow = periodic && peaks.get(0).frequency() < FlickerMetrics.MIN_FREQUENCY;
        if (slow || !periodic || samples.levelShiftShare() > 0.5) {
            if (excessVariation(variance, 0) <= MAX_STEADY_VARIATION) {
                return Optional.of(steady());
            }
            return slow || samples.levelShiftShare() > 0.5 ? Optional.empty() : Optional.of(unresolved());
        }
        List<Optional<HarmonicFit>> fits = peaks.stream()
                .filter(peak -> peak.frequency() >= FlickerMetrics.MIN_FREQUENCY)
                .map(peak -> HarmonicFit.fitNear(samples, peak.frequency()))
                .toList();
        // If the line or a close neighbour cannot be fitted, nothing tells which of them is real.
        if (fits.stream().limit(3).anyMatch(Optional::isEmpty)) {
            return Optional.of(unresolved());
        }
        return fits.stream()
                .flatMap(Optional::stream)
                .filter(HarmonicFit::hasFundamental)
                .min(Comparator.comparingDouble(fit -> fit.residuals().variance()))
                .map(this::fundamental)
                .map(this::evaluate)
                .orElse(Optional.of(unresolved()));
    }

    /** The strongest line may be the second or third harmonic. */
    private HarmonicFit fundamental(HarmonicFit strongest) {
        return IntStream.of(3, 2)
                .mapToDouble(k -> strongest.frequency() / k)
                .filter(frequency -> frequency >= FlickerMetrics.MIN_FREQUENCY)
                .mapToObj(frequency -> HarmonicFit.fitNear(samples, frequency))
                .flatMap(Optional::stream)
                .filter(fit -> fit.hasFundamental()
                        && fit.residuals().variance()
                                < 0.7 * strongest.residuals().variance())
                .min(Comparator.comparingDouble(fit -> fit.residuals().variance()))
                .orElse(strongest);
    }

    private Optional<Flicker> evaluate(HarmonicFit fit) {
        double frequency = fit.frequency();
        BurstSamples residuals = fit.residuals();
        double excess = excessVariation(
                residuals.variance(), Math.sqrt(samples.variance()) * 2 * Math.PI * frequency * JITTER_SECONDS);
        if (excess > MAX_STEADY_VARIATION && residuals.levelShiftShare() > 0.5) {
            return Optional.empty();
        }
        if (!BurstSamples.isWithinBandwidth(samples.bandwidth(), frequency)
                || excess * excess > MAX_UNEXPLAINED_SHARE * samples.variance()) {
            return Optional.of(unresolved());
        }
        double[] period = fit.period(ResultRounding.PLOT_POINTS / 2);
        double modulation = FlickerMetrics.modulation(period);
        Risk risk = FlickerMetrics.risk(frequency, modulation);
        // What the fit leaves over may be faster flicker, weakened by the exposure. It must not matter to the verdict.
        if (risk != FlickerMetrics.risk(frequency, modulation + Math.sqrt(2) * excess / SINC_SIDE_LOBE)) {
            return Optional.of(PartialResults.withoutDepth(
                    ResultRounding.hertz(frequency), true, samples.bandwidth(), spectrum(fit.lines(), residuals)));
        }
        return Optional.of(new Flicker(
                ResultRounding.hertz(frequency),
                true,
                ResultRounding.ratio(modulation),
                ResultRounding.ratio(FlickerMetrics.index(period)),
                ResultRounding.ratio(FlickerMetrics.svm(fit.lines())),
                risk,
                ResultRounding.significant(fit.bandwidth(), 3),
                spectrum(fit.lines(), residuals),
                ResultRounding.plot(1 / frequency / period.length, 2 * period.length, i -> period[i % period.length])));
    }

    /** The RMS variation that neither noise, with a margin for chance, nor the timing explains. */
    private double excessVariation(double variance, double timing) {
        return Math.sqrt(Math.max(0, variance - 2 * noise * noise - timing * timing));
    }

    private Flicker steady() {
        OptionalDouble zero = OptionalDouble.of(0);
        return new Flicker(
                OptionalDouble.empty(),
                false,
                zero,
                zero,
                zero,
                Risk.NONE,
                ResultRounding.significant(samples.bandwidth(), 3),
                spectrum(List.of(), samples),
                ResultRounding.plot(0.02, 2, i -> 1));
    }

    private Flicker unresolved() {
        return inconclusive(samples.exposure(), true);
    }

    /** Uneven sampling smears a line over the whole spectrum, so the fitted lines are drawn over what they leave. */
    private static Optional<Flicker.Plot> spectrum(List<SpectralLine> lines, BurstSamples residuals) {
        double step = residuals.bandwidth() / 250;
        return ResultRounding.plot(
                step,
                ResultRounding.PLOT_POINTS,
                i -> lines.stream()
                        .filter(line -> Math.round(line.frequency() / step) == i)
                        .mapToDouble(SpectralLine::amplitude)
                        .max()
                        .orElseGet(() -> residuals.amplitudeAt(i * step) / residuals.response(i * step)));
    }
}
