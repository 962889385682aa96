package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The samples of a burst: exposures at irregular times, each as its relative deviation from the mean light. */
final class BurstSamples {
    /** Periodogram points per frequency bin, where a bin is one cycle over the length of the burst. */
    private static final int OVERSAMPLING = 3;

    /** A peak below this share of the highest is neither the strongest line nor an alias that could pass for it. */
    private static final double MIN_PEAK_SHARE = 0.5;

    private final double[] times;
    private final double[] values;
    private final double exposure;

    /** The times are seconds from the first. */
    BurstSamples(double[] times, double[] values, double exposure) {
        this.times = times;
        this.values = values;
        this.exposure = exposure;
    }

    /**
     * The highest usable frequency. An exposure passes about a quarter of the amplitude there, and none at 1 /
     * exposure.
     */
    static double bandwidth(double exposure) {
        return 0.8 / exposure;
    }

    /** Allows 1 % more, so that a harmonic right at the limit is included consistently. */
    static boolean isWithinBandwidth(double bandwidth, double frequency) {
        return frequency <= 1.01 * bandwidth;
    }

    double bandwidth() {
        return bandwidth(exposure);
    }

    double exposure() {
        return exposure;
    }

    int size() {
        return times.length;
    }

    double time(int index) {
        return times[index];
    }

    double value(int index) {
        return values[index];
    }

    BurstSamples withValues(double[] others) {
        return new BurstSamples(times, others, exposure);
    }

    /** In seconds, from the first sample to the last. */
    double duration() {
        return times[times.length - 1];
    }

    /** The share of a wave's amplitude that remains after averaging over one exposure. */
    double response(double frequency) {
        double halfPhase = Math.PI * frequency * exposure;
        return halfPhase == 0 ? 1 : Math.sin(halfPhase) / halfPhase;
    }

    double variance() {
        double sum = 0;
        for (double value : values) {
            sum += value * value;
        }
        return sum / size();
    }

    /** The part of the variance that shows from one sample to the next. Noise and fast flicker do; drift does not. */
    double fastVariance() {
        double sum = 0;
        for (int i = 1; i < size(); i++) {
            sum += Math.pow(values[i] - values[i - 1], 2);
        }
        return Math.min(variance(), sum / 2 / (size() - 1));
    }

    /** The largest share of a period that holds no sample. It is large when flicker is synchronous with the frames. */
    double widestPhaseGap(double frequency) {
        double[] phases = new double[size()];
        Arrays.setAll(phases, i -> frequency * times[i] - Math.floor(frequency * times[i]));
        Arrays.sort(phases);
        double widest = phases[0] + 1 - phases[size() - 1];
        for (int i = 1; i < size(); i++) {
            widest = Math.max(widest, phases[i] - phases[i - 1]);
        }
        return widest;
    }

    /**
     * The largest share of the variance that is explained by one run of consecutive samples being at another level, as
     * after a step or a shadow.
     */
    double levelShiftShare() {
        double max = 0;
        for (int from = 0; from < size(); from++) {
            double sum = 0;
            for (int length = 1; from + length <= size() && length < size(); length++) {
                sum += values[from + length - 1];
                max = Math.max(max, sum * sum / length / (size() - length));
            }
        }
        return max == 0 ? 0 : max / variance();
    }

    double amplitudeAt(double frequency) {
        return amplitudes(frequency, 2)[1];
    }

    /**
     * The highest peaks of the periodogram, highest first. The search extends past the bandwidth; otherwise an alias of
     * a line out there would be taken for a real line.
     */
    List<SpectralLine> peaks(int count) {
        double step = 1 / (OVERSAMPLING * duration());
        double[] amplitudes = amplitudes(step, (int) (1.4 * bandwidth() / step));
        double least = MIN_PEAK_SHARE * Arrays.stream(amplitudes).max().orElse(0);
        return IntStream.range(1, amplitudes.length - 1)
                .filter(k -> amplitudes[k] >= least)
                .filter(k -> amplitudes[k] > amplitudes[k - 1] && amplitudes[k] >= amplitudes[k + 1])
                .mapToObj(k -> interpolated(amplitudes, k, step))
                .sorted(Comparator.comparingDouble(SpectralLine::amplitude).reversed())
                .limit(count)
                .toList();
    }

    /** The top of a parabola through three points. */
    private static SpectralLine interpolated(double[] amplitudes, int k, double step) {
        double before = amplitudes[k - 1] - amplitudes[k];
        double after = amplitudes[k + 1] - amplitudes[k];
        double shift = 0.5 * (before - after) / (before + after);
        return new SpectralLine((k + shift) * step, amplitudes[k] - 0.25 * (before - after) * shift);
    }

    /**
     * The periodogram at multiples of a step in hertz. It rotates each sample's phasor from one frequency to the next,
     * which avoids about a million calls of sin and cos.
     */
    double[] amplitudes(double step, int points) {
        double[] cos = new double[size()];
        double[] sin = new double[size()];
        Arrays.setAll(cos, i -> Math.cos(2 * Math.PI * step * times[i]));
        Arrays.setAll(sin, i -> Math.sin(2 * Math.PI * step * times[i]));
        double[] xs = values.clone();
        double[] ys = new double[size()];
        double[] amplitudes = new double[points];
        for (int k = 0; k < points; k++) {
            double real = 0;
            double imaginary = 0;
            for (int i = 0; i < xs.length; i++) {
                double x = xs[i];
                double y = ys[i];
                real += x;
                imaginary += y;
                xs[i] = x * cos[i] - y * sin[i];
                ys[i] = x * sin[i] + y * cos[i];
            }
            amplitudes[k] = 2 * Math.sqrt(real * real + imaginary * imaginary) / size();
        }
        return amplitudes;
    }
}
