package dev.luxd.sensors.flicker;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Chooses the repetition rate of a burst among the peaks of its periodogram. The frames leave regular gaps in a burst,
 * which give each spectral line aliases that are nearly as strong, so a waveform is fitted at each peak.
 */
final class FrequencySearch {
    /** The strongest line may be a harmonic up to this one. */
    private static final int MAX_HARMONIC = 6;

    /** A lower frequency is tried if the best fit leaves at least this share of its own amplitude there. */
    private static final double MIN_SUBHARMONIC_SHARE = 0.1;

    /** Another fit is ruled out if twice the logarithm of the likelihood ratio is at least this. */
    private static final double MIN_EVIDENCE = 40;

    /** A waveform has been seen to repeat only if the samples cover this many periods in a row. */
    private static final double MIN_COVERED_PERIODS = 1.25;

    /** If one of this many strongest peaks cannot be fitted, it cannot be ruled out. */
    private static final int STRONGEST_PEAKS = 3;

    private final BurstSamples samples;
    private final List<HarmonicFit> fits = new ArrayList<>();
    private boolean peakUntested;

    /** The peaks are in falling order of amplitude. */
    FrequencySearch(BurstSamples samples, List<SpectralLine> peaks) {
        this.samples = samples;
        for (int i = 0; i < peaks.size(); i++) {
            if (!tryFit(peaks.get(i).frequency())) {
                peakUntested |= i < STRONGEST_PEAKS;
            }
        }
        best().ifPresent(fit -> trySubharmonics(fit, peaks.get(0).amplitude()));
    }

    Optional<HarmonicFit> best() {
        return fits.stream().min(Comparator.comparingDouble(HarmonicFit::error));
    }

    /** Whether light of another frequency could have given the same samples. */
    boolean isAmbiguous() {
        return peakUntested
                || best().map(fit -> hasRival(fit) || mayNotRepeat(fit)).orElse(true);
    }

    private boolean tryFit(double frequency) {
        Optional<HarmonicFit> fit = HarmonicFit.fitNear(samples, frequency);
        fit.filter(HarmonicFit::hasFundamental).ifPresent(fits::add);
        return fit.isPresent();
    }

    private void trySubharmonics(HarmonicFit fit, double amplitude) {
        divisors(fit)
                .mapToDouble(k -> fit.frequency() / k)
                .filter(lower -> fit.residuals().amplitudeAt(lower) >= MIN_SUBHARMONIC_SHARE * amplitude)
                .forEach(this::tryFit);
    }

    private boolean hasRival(HarmonicFit best) {
        return fits.stream()
                .filter(fit -> Math.abs(fit.frequency() - best.frequency()) * samples.duration() > 0.5)
                .anyMatch(fit -> samples.size() * Math.log(fit.error() / best.error()) < MIN_EVIDENCE);
    }

    /** True if every gap between frames shows the same short piece of what may be a longer period. */
    private boolean mayNotRepeat(HarmonicFit fit) {
        return divisors(fit).anyMatch(k -> k * (1 - samples.widestPhaseGap(fit.frequency() / k)) < MIN_COVERED_PERIODS);
    }

    private static IntStream divisors(HarmonicFit fit) {
        return IntStream.rangeClosed(2, MAX_HARMONIC).filter(k -> fit.frequency() / k >= FlickerMetrics.MIN_FREQUENCY);
    }
}
