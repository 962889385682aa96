package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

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

    /** Variation is a change of level if it is mostly slow, or mostly one shift: by more than this share. */
    private static final double MAX_LEVEL_CHANGE_SHARE = 0.4;

    /** A change of level does not matter to ripple that is this many times as strong. */
    private static final double MIN_RIPPLE_TO_LEVEL_CHANGE = 15;

    /** Light that drifts by more than this share of its level each second is not steady. */
    private static final double MAX_STEADY_DRIFT = 0.05;

    /** With more noise than this, RMS, mains ripple that IEEE 1789 calls observable could go unseen. */
    private static final double MAX_STEADY_NOISE = 0.02;

    /** By chance, a burst's variance can be this many times that of the noise, which is itself an estimate. */
    private static final double NOISE_MARGIN = 2.5;

    /** The exposure may be longer or shorter than nominal by this share (DS13735). */
    private static final double CLOCK_TOLERANCE = 0.05;

    /** The error of a depth is taken to be at most this many standard errors. */
    private static final double DEPTH_STANDARD_ERRORS = 4;

    /** A slow peak with this share of the highest one's amplitude may be the real line, and the highest its alias. */
    private static final double SLOW_PEAK_SHARE = 0.9;

    /** The error in the start times that is allowed for, in seconds RMS. */
    private static final double JITTER_SECONDS = 50e-6;

    /** The most that an exposure passes of any frequency beyond its first null: the side lobe of a sinc. */
    private static final double SINC_SIDE_LOBE = 0.217;

    private static final int CANDIDATE_PEAKS = 5;
    private static final int SPECTRUM_STEPS = 250;

    private final BurstSamples samples;
    private final HarmonicFit trend;
    private final double noise;

    private BurstAnalyser(BurstSamples samples, double noise) {
        this.samples = samples;
        this.trend = HarmonicFit.ofTrend(samples);
        this.noise = noise;
    }

    /**
     * Analyses about a hundred exposures, none of them clipped.
     *
     * @param times when each exposure began, in seconds, ascending
     * @param levels the light in each, with no offset and a mean above zero
     * @param exposure the length of each, in seconds
     * @param noise the sensor's RMS noise, in the unit of the levels
     */
    public static Flicker analyse(double[] times, double[] levels, double exposure, double noise) {
        double mean = FlickerMetrics.mean(levels);
        BurstSamples samples = new BurstSamples(
                Arrays.stream(times).map(time -> time - times[0]).toArray(),
                Arrays.stream(levels).map(level -> level / mean - 1).toArray(),
                exposure);
        return new BurstAnalyser(samples, noise / mean).analyse();
    }

    /** The result of a burst that gave no figures, as in the dark. */
    public static Flicker inconclusive(UnknownReason reason, double exposure, boolean varied) {
        return PartialResults.withoutDepth(
                reason, OptionalDouble.empty(), varied, BurstSamples.bandwidth(exposure), Optional.empty());
    }

    private Flicker analyse() {
        List<SpectralLine> peaks = significantPeaks();
        if (peaks.isEmpty()) {
            return withoutPeriod(isChangeOfLevel(trend.residuals()));
        }
        FrequencySearch search = new FrequencySearch(samples, peaks);
        Optional<HarmonicFit> best = search.best();
        boolean slowPeak = peaks.stream()
                .filter(peak ->
                        peak.amplitude() >= SLOW_PEAK_SHARE * peaks.get(0).amplitude())
                .anyMatch(peak -> peak.frequency() < FlickerMetrics.MIN_FREQUENCY);
        boolean slowFit = best.filter(fit -> fit.frequency() < FlickerMetrics.MIN_FREQUENCY)
                .isPresent();
        boolean ambiguous = search.isAmbiguous();
        boolean slowerThanFlicker = slowFit || (slowPeak && ambiguous);
        if (slowerThanFlicker) {
            return withoutPeriod(true);
        }
        return best.map(fit -> evaluate(fit.levelled().levelled(), ambiguous))
                .orElseGet(() -> unknown(UnknownReason.ALIASED));
    }

    /** The highest peaks of the periodogram, or none if the highest could be noise. */
    private List<SpectralLine> significantPeaks() {
        double variance = trend.residuals().variance();
        // Steady light is the usual case, and its variance alone shows that it holds no line.
        if (Math.sqrt(2 * variance) < FlickerMetrics.MIN_AMPLITUDE) {
            return List.of();
        }
        List<SpectralLine> peaks = trend.residuals().peaks(CANDIDATE_PEAKS);
        double highest = peaks.isEmpty() ? 0 : peaks.get(0).amplitude();
        boolean aboveNoise = highest * highest * samples.size() / 4 > MIN_POWER_TO_NOISE * variance;
        return aboveNoise && highest >= FlickerMetrics.MIN_AMPLITUDE ? peaks : List.of();
    }

    private Flicker withoutPeriod(boolean levelChanged) {
        if (excessVariation(trend.error(), 0) > MAX_STEADY_VARIATION) {
            return unknown(levelChanged ? UnknownReason.CHANGING : UnknownReason.UNRESOLVED);
        }
        if (Math.sqrt(trend.error()) > MAX_STEADY_NOISE) {
            return inconclusive(UnknownReason.NOISY, samples.exposure(), false);
        }
        return trend.driftRate() > MAX_STEADY_DRIFT ? unknown(UnknownReason.CHANGING) : steady();
    }

    private static boolean isChangeOfLevel(BurstSamples variation) {
        return variation.fastVariance() < (1 - MAX_LEVEL_CHANGE_SHARE) * variation.variance()
                || variation.levelShiftShare() > MAX_LEVEL_CHANGE_SHARE;
    }

    private Flicker evaluate(HarmonicFit fit, boolean ambiguous) {
        double variation = Math.sqrt(trend.error());
        double timing = variation * 2 * Math.PI * fit.frequency() * JITTER_SECONDS;
        double excess = excessVariation(fit.error(), timing);
        boolean poorFit = excess * excess > MAX_UNEXPLAINED_SHARE * variation * variation;
        boolean disturbed = excess > Math.max(MAX_STEADY_VARIATION, variation / MIN_RIPPLE_TO_LEVEL_CHANGE);
        boolean levelChanged = (poorFit || disturbed) && isChangeOfLevel(fit.residuals());
        if (levelChanged) {
            return withoutPeriod(true);
        }
        if (poorFit || !BurstSamples.isWithinBandwidth(samples.bandwidth(), fit.frequency())) {
            return unknown(UnknownReason.UNRESOLVED);
        }
        if (ambiguous) {
            return unknown(UnknownReason.ALIASED);
        }
        return classify(fit, excessVariation(fit.residuals().fastVariance(), timing));
    }

    /** Gives a class only if neither the error of the depth nor the unexplained variation could change it. */
    private Flicker classify(HarmonicFit fit, double unexplained) {
        double frequency = fit.frequency();
        double[] period = fit.period(ResultRounding.PLOT_POINTS / 2);
        double modulation = FlickerMetrics.modulation(period);
        double most = depthBound(fit, modulation, 1);
        Risk risk = FlickerMetrics.risk(frequency, most);
        // What is unexplained may be faster flicker, attenuated by the exposure.
        if (risk != FlickerMetrics.risk(frequency, most + Math.sqrt(2) * unexplained / SINC_SIDE_LOBE)) {
            return PartialResults.withoutDepth(
                    UnknownReason.UNRESOLVED,
                    ResultRounding.hertz(frequency),
                    true,
                    samples.bandwidth(),
                    spectrum(fit.lines(), fit.residuals(), samples.bandwidth()));
        }
        boolean borderline = risk != FlickerMetrics.risk(frequency, leastDepth(fit, modulation));
        return new Flicker(
                ResultRounding.hertz(frequency),
                true,
                ResultRounding.ratio(modulation),
                ResultRounding.ratio(FlickerMetrics.index(period)),
                ResultRounding.ratio(FlickerMetrics.svm(fit.lines())),
                borderline ? Risk.UNKNOWN : risk,
                ResultRounding.significant(fit.bandwidth(), 3),
                spectrum(fit.lines(), fit.residuals(), fit.bandwidth()),
                ResultRounding.plot(1 / frequency / period.length, 2 * period.length, i -> period[i % period.length]),
                borderline ? Optional.of(UnknownReason.BORDERLINE) : Optional.empty());
    }

    /** Weak harmonics may be noise, magnified by the correction for the exposure, so the fundamental alone counts too. */
    private double leastDepth(HarmonicFit fit, double modulation) {
        List<SpectralLine> lines = fit.lines();
        double doubtful = lines.stream()
                .skip(1)
                .mapToDouble(line -> Math.min(
                        line.amplitude(),
                        DEPTH_STANDARD_ERRORS * fit.standardError() / samples.response(line.frequency())))
                .sum();
        // A square wave has the least depth for its fundamental.
        double fromFundamental = Math.min(modulation, Math.PI / 4 * lines.get(0).amplitude());
        return depthBound(fit, Math.max(modulation - doubtful, fromFundamental), -1);
    }

    /**
     * The most (side 1) or the least (side -1) that the depth may be, given the noise, and the chip's clock in the
     * correction for the exposure.
     */
    private double depthBound(HarmonicFit fit, double modulation, int side) {
        double seen =
                modulation * samples.response(fit.frequency()) + side * DEPTH_STANDARD_ERRORS * fit.standardError();
        return seen / samples.response(fit.frequency() * (1 + side * CLOCK_TOLERANCE));
    }

    /** The RMS variation that neither noise, with a margin for chance, nor the timing explains. */
    private double excessVariation(double variance, double timing) {
        return Math.sqrt(Math.max(0, variance - NOISE_MARGIN * noise * noise - timing * timing));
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
                spectrum(List.of(), trend.residuals(), samples.bandwidth()),
                ResultRounding.plot(0.02, 2, i -> 1));
    }

    private Flicker unknown(UnknownReason reason) {
        return inconclusive(reason, samples.exposure(), true);
    }

    /**
     * Irregular sampling spreads a line over the whole spectrum, so the plot shows the fitted lines on top of the
     * spectrum of the residuals. It ends at the bandwidth.
     */
    private static Optional<Flicker.Plot> spectrum(List<SpectralLine> lines, BurstSamples residuals, double bandwidth) {
        double step = ResultRounding.significant(bandwidth, 3) / SPECTRUM_STEPS;
        double[] floor = residuals.amplitudes(step, SPECTRUM_STEPS + 1);
        return ResultRounding.plot(
                step,
                floor.length,
                i -> lines.stream()
                        .filter(line -> Math.min(Math.round(line.frequency() / step), SPECTRUM_STEPS) == i)
                        .mapToDouble(SpectralLine::amplitude)
                        .max()
                        .orElseGet(() -> floor[i] / residuals.response(i * step)));
    }
}
