package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The variation of light about its mean, relative to that mean, in exposures at uneven times. */
final class BurstSamples {
    /** Points of the periodogram to each cycle in the burst. */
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

    /** Up to here an exposure passes a quarter of the flicker, near enough; at 1 / exposure it passes none. */
    static double bandwidth(double exposure) {
        return 0.8 / exposure;
    }

    /** With a little room, so that a harmonic on the edge does not come and go. */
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

    /** The share of a wave's amplitude that is left in an exposure. */
    double response(double frequency) {
        double halfPhase = Math.PI * frequency * exposure;
        return halfPhase == 0 ? 1 : Math.sin(halfPhase) / halfPhase;
    }

    double variance() {
        return Arrays.stream(values).map(value -> value * value).sum() / size();
    }

    /** The share of the variance that one stretch of shots at another level explains, as after a step or a shadow. */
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
     * The highest peaks of the periodogram, highest first. It reaches past the bandwidth, or the neighbour of a line
     * out there would pass for a line.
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

    /** Each shot's phasor is turned from one frequency to the next, which spares a million sines. */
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
