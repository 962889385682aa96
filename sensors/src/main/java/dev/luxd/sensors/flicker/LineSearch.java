package dev.luxd.sensors.flicker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the periodic parts of evenly spaced samples. A step, drift or noise has peaks in its spectrum too, but no lines. */
final class LineSearch {
    /** In hertz. Slower variation is a change of level. */
    static final double MIN_FREQUENCY = 0.25;

    private static final double MIN_PERIODS = 1.95;

    /** With fewer periods than this, the peaks of neighbouring harmonics disturb each other. */
    private static final int MIN_PERIODS_FOR_PEAKS = 8;

    /** A line covers this many bins to either side. */
    static final double LINE_HALF_WIDTH = 2.5;

    /** A peak of two periods may be found this far too low. */
    private static final double MIN_PEAK_PERIODS = 1.7;

    /** The weakest fundamental that is looked for among dense harmonics. */
    private static final double MIN_PULSE_FUNDAMENTAL = 0.02;

    /** A level that wanders can seem to repeat a few times, so a slow line with few periods must be this strong. */
    private static final double MIN_SLOW_AMPLITUDE = 0.01;

    private static final double MIN_MAINS_FREQUENCY = 45;

    /** How many times a line must exceed the median around it, with many periods and with few. */
    private static final double MIN_PROMINENCE = 4;

    private static final double MIN_SHORT_PROMINENCE = 12;

    /** As many of the strongest lines are kept, and as many of those that are nearest to their limit. */
    private static final int MAX_LINES = 150;

    private static final int MAX_NOISE_PROBES = 8192;

    private final double[] samples;
    private final double rate;
    private final double coarseStep;
    private final MovingAverage light;
    private final AmplitudeSpectrum spectrum;
    private final double noise;
    private final double largestStep;
    private final List<SpectralLine> lines;
    private final Optional<SpectralLine> fundamental;

    /**
     * @param samples relative to the mean light
     * @param coarseStep see {@link ValueRange#coarseStep}
     */
    LineSearch(double[] samples, double rate, double coarseStep) {
        this.samples = samples;
        this.rate = rate;
        this.coarseStep = coarseStep;
        light = new MovingAverage(samples);
        spectrum = new AmplitudeSpectrum(List.of(samples), rate, 1);
        noise = Math.min(noiseBetweenSamples(), noiseInSpectrum());
        largestStep = IntStream.range(1, samples.length)
                .mapToDouble(i -> Math.abs(samples[i] - samples[i - 1]))
                .max()
                .orElse(0);
        // Drift through the steps of a converter makes a sawtooth of one step.
        double least = Math.max(FlickerMetrics.MIN_AMPLITUDE, coarseStep / 2);
        List<SpectralLine> found = new ArrayList<>(
                candidates(spectrum.lines(least)).stream().filter(this::isLine).toList());
        double tolerance = resolution() / 4;
        // The harmonics of a few narrow pulses fill the spectrum and look like a noise floor. So a peak is also
        // accepted if the record repeats at its period.
        Optional<SpectralLine> peak = SpectralLine.fundamental(
                        candidates(spectrum.peaks(Math.max(least, MIN_PULSE_FUNDAMENTAL))), tolerance)
                .filter(line -> line.amplitude() > 5 * binNoise() && repeatsAt(line));
        peak.filter(line -> !found.contains(line)).ifPresent(found::add);
        found.sort(Comparator.comparingDouble(SpectralLine::frequency));
        Optional<SpectralLine> first = SpectralLine.fundamental(found, tolerance);
        fundamental = first.map(line -> PeriodFit.refined(line, this));
        first.ifPresent(line -> found.set(found.indexOf(line), fundamental.orElseThrow()));
        lines = found.stream().filter(line -> periods(line) >= MIN_PERIODS).toList();
    }

    /** From the upper quartile of the second differences, which edges and slow waves hardly move. */
    private double noiseBetweenSamples() {
        double[] bends = new double[Math.min(MAX_NOISE_PROBES, samples.length - 2)];
        Arrays.setAll(bends, n -> {
            int i = (int) ((long) n * (samples.length - 2) / bends.length);
            return samples[i] - 2 * samples[i + 1] + samples[i + 2];
        });
        return Depth.robustDeviation(bends) / Math.sqrt(6);
    }

    /** The median amplitude of white noise is the root of ln 2 times its RMS. */
    private double noiseInSpectrum() {
        return spectrum.medianBetween(0, rate / 2)
                * Math.sqrt(samples.length / (4 * AmplitudeSpectrum.NOISE_BANDWIDTH * Math.log(2)));
    }

    private List<SpectralLine> candidates(List<SpectralLine> peaks) {
        List<SpectralLine> inRange = peaks.stream()
                .filter(peak -> peak.frequency() >= MIN_FREQUENCY && periods(peak) >= MIN_PEAK_PERIODS)
                .toList();
        return Stream.<Comparator<SpectralLine>>of(
                        Comparator.comparingDouble(line -> -line.amplitude()),
                        Comparator.comparingDouble(
                                line -> FlickerMetrics.noEffectLimit(line.frequency()) / line.amplitude()))
                .flatMap(order -> inRange.stream().sorted(order).limit(MAX_LINES))
                .distinct()
                .sorted(Comparator.comparingDouble(SpectralLine::frequency))
                .toList();
    }

    private boolean isLine(SpectralLine peak) {
        double frequency = peak.frequency();
        double near = LINE_HALF_WIDTH * resolution();
        // A frequency that wanders makes a broad line.
        double far = Math.max(4 * near, frequency / 10);
        double above = spectrum.medianBetween(frequency + near, frequency + far);
        if (!hasFewPeriods(peak)) {
            double below = spectrum.medianBetween(frequency - far, frequency - near);
            return peak.amplitude() > MIN_PROMINENCE * Math.max(below, above);
        } else if (frequency >= MIN_MAINS_FREQUENCY) {
            return peak.amplitude() > MIN_SHORT_PROMINENCE * above || repeatsAt(peak);
        }
        return peak.amplitude() >= MIN_SLOW_AMPLITUDE && repeatsAt(peak);
    }

    /** Whether the record repeats at this line's period. It is smoothed first, since the period is not exact. */
    private boolean repeatsAt(SpectralLine line) {
        double lag = rate / line.frequency();
        double width = Math.max(1, lag / 3);
        double mean = light.mean(0, samples.length);
        double difference = 0;
        double variation = 0;
        for (double at = 0; at + lag + width <= samples.length; at += Math.max(1, lag / 16)) {
            double then = light.mean(at, width) - mean;
            double now = light.mean(at + lag, width) - mean;
            difference += (now - then) * (now - then);
            variation += now * now + then * then;
        }
        boolean couldBeChance = line.frequency() < MIN_MAINS_FREQUENCY && hasFewPeriods(line);
        return difference < (couldBeChance ? 0.03 : 0.2) * variation;
    }

    /** In rising order of frequency. */
    List<SpectralLine> lines() {
        return lines;
    }

    /** The line at the repetition rate. */
    Optional<SpectralLine> fundamental() {
        return fundamental.filter(lines::contains);
    }

    boolean isFundamental(SpectralLine line) {
        return fundamental.equals(Optional.of(line));
    }

    double[] samples() {
        return samples;
    }

    MovingAverage light() {
        return light;
    }

    AmplitudeSpectrum spectrum() {
        return spectrum;
    }

    double rate() {
        return rate;
    }

    double seconds() {
        return samples.length / rate;
    }

    double resolution() {
        return spectrum.resolution();
    }

    double periods(SpectralLine line) {
        return line.frequency() * seconds();
    }

    /** Whether the record has too few periods of this line for its spectral peak to be exact. */
    boolean hasFewPeriods(SpectralLine line) {
        return periods(line) < MIN_PERIODS_FOR_PEAKS;
    }

    /** The amplitude that a harmonic of this line must exceed, so that it is neither noise nor negligible. */
    double minHarmonicAmplitude(SpectralLine line) {
        return Math.max(4 * binNoise(), 0.02 * line.amplitude());
    }

    /** The RMS of the white noise in each sample. */
    double noise() {
        return noise;
    }

    /** The RMS amplitude that the white noise has in the spectrum. */
    double binNoise() {
        return noise * Math.sqrt(4 * AmplitudeSpectrum.NOISE_BANDWIDTH / samples.length);
    }

    double coarseStep() {
        return coarseStep;
    }

    /** The RMS error of rounding to {@link #coarseStep}. */
    double roundingNoise() {
        return coarseStep / Math.sqrt(12);
    }

    /** The largest change from one sample to the next. */
    double largestStep() {
        return largestStep;
    }

    /** The spectrum's amplitude at a frequency that is known to within half a bin. */
    double amplitudeAt(double frequency) {
        return spectrum.highestBetween(frequency - resolution() / 2, frequency + resolution() / 2);
    }
}
