package dev.luxd.sensors.flicker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Optional;
import org.jtransforms.fft.DoubleFFT_1D;
import org.jtransforms.utils.CommonUtils;

/** The amplitude spectrum of evenly spaced samples, through a Hann window. */
final class AmplitudeSpectrum {
    /** The window spreads a line's power over this many unpadded bins. */
    static final double NOISE_BANDWIDTH = 1.5;

    private static final int ZERO_PADDING_FACTOR = 8;
    private static final int MAX_FFT_SIZE = 1 << 20;

    /** A peak must be this many times the noise floor (the median). Noise alone exceeds that in one bin of 2^36. */
    private static final double MIN_PEAK_TO_FLOOR = 6;

    /** Noise is seldom white, so its floor is taken over bands of this many unpadded bins. */
    private static final int NOISE_FLOOR_BINS = 128;

    static {
        // Otherwise JTransforms starts a pool of threads that keep the JVM alive for a minute.
        CommonUtils.setThreadsBeginN_1D_FFT_2Threads(Long.MAX_VALUE);
        CommonUtils.setThreadsBeginN_1D_FFT_4Threads(Long.MAX_VALUE);
    }

    private final double[] amplitudes;
    private final double step;
    private final double resolution;

    /** The spectrum of several segments of one signal, averaged by power, in units of {@code level}. */
    AmplitudeSpectrum(List<double[]> segments, double rate, double level) {
        IntSummaryStatistics lengths =
                segments.stream().mapToInt(segment -> segment.length).summaryStatistics();
        int size = Math.min(MAX_FFT_SIZE, Integer.highestOneBit(ZERO_PADDING_FACTOR * lengths.getMax()));
        step = rate / size;
        resolution = rate / lengths.getMax();
        amplitudes = new double[size / 2];
        DoubleFFT_1D fft = new DoubleFFT_1D(size);
        for (double[] segment : segments) {
            double[] bins = windowed(segment, size);
            fft.realForward(bins);
            double weight = 16.0 / segment.length / lengths.getSum();
            for (int k = 1; k < amplitudes.length; k++) {
                amplitudes[k] += weight * (bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1]);
            }
        }
        Arrays.setAll(amplitudes, k -> Math.sqrt(amplitudes[k]) / level);
    }

    /**
     * Removes the mean and applies the window. The mean is weighted by the window too; otherwise a record of few
     * periods would leak near 0 Hz.
     */
    private static double[] windowed(double[] samples, int size) {
        double[] window = new double[size];
        double sum = 0;
        for (int i = 0; i < samples.length; i++) {
            window[i] = 0.5 - 0.5 * Math.cos(2 * Math.PI * (i + 0.5) / samples.length);
            sum += window[i] * samples[i];
        }
        for (int i = 0; i < samples.length; i++) {
            window[i] *= samples[i] - 2 * sum / samples.length;
        }
        return window;
    }

    /** The width of an unpadded bin: one cycle in the record. */
    double resolution() {
        return resolution;
    }

    /** Every peak of at least this amplitude that is not a side lobe, in rising order of frequency. */
    List<SpectralLine> peaks(double minAmplitude) {
        List<SpectralLine> peaks = new ArrayList<>();
        int reach = (int) Math.ceil(1.25 * resolution / step);
        for (int k = 2; k < amplitudes.length - 1; k++) {
            if (amplitudes[k] >= minAmplitude && isLocalMaximum(k, reach)) {
                peaks.add(interpolated(k));
            }
        }
        return peaks;
    }

    private boolean isLocalMaximum(int bin, int reach) {
        return amplitudes[bin] > amplitudes[bin - 1] && amplitudes[bin] == highest(bin - reach, bin + reach + 1);
    }

    /** The peaks that are well above the noise floor. */
    List<SpectralLine> lines(double minAmplitude) {
        int bands = Math.max(1, (int) (amplitudes.length * step / resolution / NOISE_FLOOR_BINS));
        int width = amplitudes.length / bands;
        double[] floors = new double[bands];
        Arrays.setAll(floors, i -> median(i * width, (i + 1) * width));
        return peaks(minAmplitude).stream()
                .filter(peak -> {
                    int band = Math.min(bands - 1, (int) (peak.frequency() / step / width));
                    return peak.amplitude() > MIN_PEAK_TO_FLOOR * floors[band];
                })
                .toList();
    }

    /** The highest amplitude between two frequencies; 0 beyond the spectrum. */
    double highestBetween(double from, double to) {
        return highest((int) Math.round(from / step), (int) Math.round(to / step) + 1);
    }

    /** The median amplitude between two frequencies, from a bounded number of bins; 0 if there are none. */
    double medianBetween(double from, double to) {
        int first = Math.max(1, (int) Math.ceil(from / step));
        int count = Math.min(amplitudes.length, (int) (to / step) + 1) - first;
        if (count <= 0) {
            return 0;
        }
        double[] some = new double[Math.min(count, NOISE_FLOOR_BINS)];
        Arrays.setAll(some, i -> amplitudes[first + (int) ((long) i * count / some.length)]);
        Arrays.sort(some);
        return some[some.length / 2];
    }

    /** The squared amplitude of one sine with all the power between two frequencies. */
    double powerBetween(double from, double to) {
        double sum = 0;
        for (int k = (int) Math.ceil(from / step); k < Math.min(amplitudes.length, to / step); k++) {
            sum += amplitudes[k] * amplitudes[k];
        }
        return sum * step / (NOISE_BANDWIDTH * resolution);
    }

    private double median(int from, int to) {
        double[] sorted = Arrays.copyOfRange(amplitudes, from, to);
        Arrays.sort(sorted);
        return sorted[sorted.length / 2];
    }

    private double highest(int from, int to) {
        double highest = 0;
        for (int k = Math.max(0, from); k < Math.min(to, amplitudes.length); k++) {
            highest = Math.max(highest, amplitudes[k]);
        }
        return highest;
    }

    /** The top of a parabola through the logarithms of three bins. */
    private SpectralLine interpolated(int k) {
        double before = Math.log(amplitudes[k - 1] / amplitudes[k]);
        double after = Math.log(amplitudes[k + 1] / amplitudes[k]);
        if (!Double.isFinite(before + after)) {
            return new SpectralLine(k * step, amplitudes[k]);
        }
        double shift = 0.5 * (before - after) / (before + after);
        return new SpectralLine((k + shift) * step, amplitudes[k] * Math.exp(-0.25 * (before - after) * shift));
    }

    /** Each point of the plot is the highest of the bins around it, so that no line is lost between two points. */
    Optional<Flicker.Plot> plot(double fundamental) {
        double span = Math.min(Math.max(2560, 5 * fundamental), amplitudes.length * step);
        double bins = Math.max(1, span / ResultRounding.PLOT_POINTS / step);
        return ResultRounding.plot(
                bins * step,
                Math.min(ResultRounding.PLOT_POINTS, amplitudes.length),
                i -> highest((int) Math.round((i - 0.5) * bins), (int) Math.round((i + 0.5) * bins)));
    }
}
