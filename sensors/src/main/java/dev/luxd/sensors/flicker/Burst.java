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
public final class Burst {
    /** A line counts once its power is this many times that of noise; the highest of noise's own stay below 15. */
    private static final double SIGNIFICANT = 17;

    /** Variation under this share of the level, RMS and beyond the noise, is let pass. */
    private static final double TOLERATED = 0.003;

    /** A fit that leaves more of the variance than this does not describe the light. */
    private static final double UNEXPLAINED = 0.15;

    /** The error in the start times that is allowed for, in seconds RMS. */
    private static final double JITTER = 50e-6;

    /** The most that an exposure passes of any frequency beyond its first null: the side lobe of a sinc. */
    private static final double SIDE_LOBE = 0.217;

    /** Gaps in the burst give a line neighbours that are nearly as strong, so several peaks are tried. */
    private static final int CANDIDATES = 5;

    private final Shots shots;
    private final double noise;

    private Burst(Shots shots, double noise) {
        this.shots = shots;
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
        double mean = Metrics.mean(levels);
        Shots shots = new Shots(
                Arrays.stream(times).map(time -> time - times[0]).toArray(),
                Arrays.stream(levels).map(level -> level / mean - 1).toArray(),
                exposure);
        return new Burst(shots, noise / mean).analyse();
    }

    /** The result of a burst that gave no figures, as in the dark. */
    public static Flicker inconclusive(double exposure, boolean varied) {
        return Findings.withoutDepth(OptionalDouble.empty(), varied, Shots.bandwidth(exposure), Optional.empty());
    }

    private Optional<Flicker> analyse() {
        double variance = shots.variance();
        List<Line> peaks = shots.peaks(CANDIDATES);
        boolean periodic = !peaks.isEmpty()
                && peaks.get(0).amplitude() >= Metrics.FAINTEST
                && Math.pow(peaks.get(0).amplitude(), 2) * shots.size() / 4 > SIGNIFICANT * variance;
        boolean slow = periodic && peaks.get(0).frequency() < Metrics.SLOWEST;
        if (slow || !periodic || shots.shiftShare() > 0.5) {
            if (excess(variance, 0) <= TOLERATED) {
                return Optional.of(steady());
            }
            return slow || shots.shiftShare() > 0.5 ? Optional.empty() : Optional.of(unresolved());
        }
        List<Optional<Harmonics>> fits = peaks.stream()
                .filter(peak -> peak.frequency() >= Metrics.SLOWEST)
                .map(peak -> Harmonics.fitNear(shots, peak.frequency()))
                .toList();
        // If the line or a close neighbour cannot be fitted, nothing tells which of them is real.
        if (fits.stream().limit(3).anyMatch(Optional::isEmpty)) {
            return Optional.of(unresolved());
        }
        return fits.stream()
                .flatMap(Optional::stream)
                .filter(Harmonics::hasFundamental)
                .min(Comparator.comparingDouble(fit -> fit.rest().variance()))
                .map(this::fundamental)
                .map(this::judge)
                .orElse(Optional.of(unresolved()));
    }

    /** The strongest line may be the second or third harmonic. */
    private Harmonics fundamental(Harmonics strongest) {
        return IntStream.of(3, 2)
                .mapToDouble(k -> strongest.frequency() / k)
                .filter(frequency -> frequency >= Metrics.SLOWEST)
                .mapToObj(frequency -> Harmonics.fitNear(shots, frequency))
                .flatMap(Optional::stream)
                .filter(fit -> fit.hasFundamental()
                        && fit.rest().variance() < 0.7 * strongest.rest().variance())
                .min(Comparator.comparingDouble(fit -> fit.rest().variance()))
                .orElse(strongest);
    }

    private Optional<Flicker> judge(Harmonics fit) {
        double frequency = fit.frequency();
        Shots rest = fit.rest();
        double excess = excess(rest.variance(), Math.sqrt(shots.variance()) * 2 * Math.PI * frequency * JITTER);
        if (excess > TOLERATED && rest.shiftShare() > 0.5) {
            return Optional.empty();
        }
        if (!Shots.takesIn(shots.bandwidth(), frequency) || excess * excess > UNEXPLAINED * shots.variance()) {
            return Optional.of(unresolved());
        }
        double[] period = fit.period(Figures.PLOT_POINTS / 2);
        double modulation = Metrics.modulation(period);
        Risk risk = Metrics.risk(frequency, modulation);
        // What the fit leaves over may be faster flicker, weakened by the exposure. It must not matter to the verdict.
        if (risk != Metrics.risk(frequency, modulation + Math.sqrt(2) * excess / SIDE_LOBE)) {
            return Optional.of(Findings.withoutDepth(
                    Figures.hertz(frequency), true, shots.bandwidth(), spectrum(fit.lines(), rest)));
        }
        return Optional.of(new Flicker(
                Figures.hertz(frequency),
                true,
                Figures.ratio(modulation),
                Figures.ratio(Metrics.index(period)),
                Figures.ratio(Metrics.svm(fit.lines())),
                risk,
                Figures.significant(fit.bandwidth(), 3),
                spectrum(fit.lines(), rest),
                Figures.plot(1 / frequency / period.length, 2 * period.length, i -> period[i % period.length])));
    }

    /** The RMS variation that neither noise, with a margin for chance, nor the timing explains. */
    private double excess(double variance, double timing) {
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
                Figures.significant(shots.bandwidth(), 3),
                spectrum(List.of(), shots),
                Figures.plot(0.02, 2, i -> 1));
    }

    private Flicker unresolved() {
        return inconclusive(shots.exposure(), true);
    }

    /** Uneven sampling smears a line over the whole spectrum, so the fitted lines are drawn over what they leave. */
    private static Optional<Flicker.Plot> spectrum(List<Line> lines, Shots rest) {
        double step = rest.bandwidth() / 250;
        return Figures.plot(
                step,
                Figures.PLOT_POINTS,
                i -> lines.stream()
                        .filter(line -> Math.round(line.frequency() / step) == i)
                        .mapToDouble(Line::amplitude)
                        .max()
                        .orElseGet(() -> rest.amplitudeAt(i * step) / rest.response(i * step)));
    }
}
