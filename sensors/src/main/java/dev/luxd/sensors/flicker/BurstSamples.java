package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The samples of a burst: exposures at irregular times, each as its relative deviation from the mean light. */
final class BurstSamples {
    /** Periodogram points per frequency bin, where a bin is one cycle over the length of the burst. */
    private static final int OVERSAMPLING = 6;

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

    /** The step of the periodogram, in hertz. */
    double step() {
        return 1 / (OVERSAMPLING * times[times.length - 1]);
    }

    /** The share of a wave's amplitude that remains after averaging over one exposure. */
    double response(double frequency) {
        double halfPhase = Math.PI * frequency * exposure;
        return halfPhase == 0 ? 1 : Math.sin(halfPhase) / halfPhase;
    }

    double variance() {
        return Arrays.stream(values).map(value -> value * value).sum() / size();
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
        double real = 0;
        double imaginary = 0;
        for (int i = 0; i < size(); i++) {
            real += values[i] * Math.cos(2 * Math.PI * frequency * times[i]);
            imaginary += values[i] * Math.sin(2 * Math.PI * frequency * times[i]);
        }
        return 2 * Math.hypot(real, imaginary) / size();
    }

    /**
     * The highest peaks of the periodogram, highest first. The search extends past the bandwidth; otherwise an alias of
     * a line out there would be taken for a real line.
     */
    List<SpectralLine> peaks(int count) {
        double[] power = periodogram((int) (1.4 * bandwidth() / step()));
        return IntStream.range(1, power.length - 1)
                .filter(k -> power[k] > power[k - 1] && power[k] >= power[k + 1])
                .mapToObj(k -> new SpectralLine(k * step(), 2 * Math.sqrt(power[k]) / size()))
                .sorted(Comparator.comparingDouble(SpectralLine::amplitude).reversed())
                .limit(count)
                .toList();
    }

    /**
     * Rotates each sample's phasor from one frequency to the next, which avoids about a million calls of sin and cos.
     */
    private double[] periodogram(int points) {
        double[] real = new double[points];
        double[] imaginary = new double[points];
        for (int i = 0; i < size(); i++) {
            double cos = Math.cos(2 * Math.PI * step() * times[i]);
            double sin = Math.sin(2 * Math.PI * step() * times[i]);
            double x = values[i];
            double y = 0;
            for (int k = 0; k < points; k++) {
                real[k] += x;
                imaginary[k] += y;
                double rotated = x * cos - y * sin;
                y = x * sin + y * cos;
                x = rotated;
            }
        }
        Arrays.setAll(real, k -> real[k] * real[k] + imaginary[k] * imaginary[k]);
        return real;
    }
}
