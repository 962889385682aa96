package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * Finds flicker in a burst of short exposures taken at irregular times. Each exposure measures the absolute light
 * level, and irregular sampling avoids aliasing, so the burst gives the modulation depth of flicker that is much faster
 * than its mean sample rate.
 *
 * <p>Not API: public only for this module's drivers.
 */
public final class BurstAnalyser {
    /** A peak is significant from this multiple of the noise power. Peaks of pure noise stay below 15. */
    private static final double MIN_POWER_TO_NOISE = 17;

    /** Light counts as steady if its RMS variation beyond the noise is at most this share of its level. */
    private static final double MAX_STEADY_VARIATION = 0.003;

    /** A fit is rejected if it leaves more than this share of the variance unexplained. */
    private static final double MAX_UNEXPLAINED_SHARE = 0.15;

    /** The light level has changed if a shift of level explains more than this share of the variance. */
    private static final double MAX_LEVEL_SHIFT_SHARE = 0.5;

    /** The error in the start times that is allowed for, in seconds RMS. */
    private static final double JITTER_SECONDS = 50e-6;

    /** The most that an exposure passes of any frequency beyond its first null: the side lobe of a sinc. */
    private static final double SINC_SIDE_LOBE = 0.217;

    /** Gaps in the burst give a spectral line aliases that are nearly as strong, so several peaks are tried. */
    private static final int CANDIDATE_PEAKS = 5;

    private final BurstSamples samples;
    private final double noise;

    private BurstAnalyser(BurstSamples samples, double noise) {
        this.samples = samples;
        this.noise = noise;
    }

    /**
     * Analyses about a hundred exposures, none of them clipped.
     *
     * @param times when each exposure began, in seconds, ascending
     * @param levels the light in each, with no offset and a mean above zero
     * @param exposure the length of each, in seconds
     * @param noise the sensor's RMS noise, in the unit of the levels
     * @return empty if the light level changed during the burst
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
        boolean levelChanged = slow || samples.levelShiftShare() > MAX_LEVEL_SHIFT_SHARE;
        if (levelChanged || !periodic) {
            if (excessVariation(variance, 0) <= MAX_STEADY_VARIATION) {
                return Optional.of(steady());
            }
            return levelChanged ? Optional.empty() : Optional.of(unresolved());
        }
        List<Optional<HarmonicFit>> fits = peaks.stream()
                .filter(peak -> peak.frequency() >= FlickerMetrics.MIN_FREQUENCY)
                .map(peak -> HarmonicFit.fitNear(samples, peak.frequency()))
                .toList();
        // If one of the three strongest peaks cannot be fitted, the real line cannot be told from its aliases.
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

    /** The strongest line may be a second or third harmonic, so fits at a half and a third of it are tried. */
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
        if (excess > MAX_STEADY_VARIATION && residuals.levelShiftShare() > MAX_LEVEL_SHIFT_SHARE) {
            return Optional.empty();
        }
        if (!BurstSamples.isWithinBandwidth(samples.bandwidth(), frequency)
                || excess * excess > MAX_UNEXPLAINED_SHARE * samples.variance()) {
            return Optional.of(unresolved());
        }
        double[] period = fit.period(ResultRounding.PLOT_POINTS / 2);
        double modulation = FlickerMetrics.modulation(period);
        Risk risk = FlickerMetrics.risk(frequency, modulation);
        // The residuals may be faster flicker, attenuated by the exposure. Give no risk class if such flicker could
        // change it.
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

    /**
     * Irregular sampling spreads a line over the whole spectrum, so the plot shows the fitted lines on top of the
     * spectrum of the residuals.
     */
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
