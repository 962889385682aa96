package dev.luxd.sensors.flicker;

import dev.luxd.sensors.simulation.Ripple;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jtransforms.fft.DoubleFFT_1D;

/** The figures that are taken over the whole periods of a levelled record. */
final class WaveformMetrics {
    /** California's JA8 limits the modulation of what is left below this frequency. */
    private static final double JA8_FREQUENCY = 200;

    /** The record is averaged to about this many samples a second before that filter. */
    private static final double JA8_RATE = 10_000;

    private static final double MAX_COHERENT_SECONDS = 8;

    private final LineSearch record;
    private final double seconds;
    private final double[] whole;

    WaveformMetrics(LineSearch record) {
        this.record = record;
        seconds = record.fundamental()
                .map(line -> Math.floor(record.periods(line) + 0.005) / line.frequency())
                .orElse(record.seconds());
        // Negative samples are clamped only here, since clamping a filter's ringing would change the spectrum.
        whole = Arrays.stream(record.samples())
                .limit(Math.round(seconds * record.rate()))
                .map(sample -> Math.max(0, sample))
                .toArray();
    }

    Ripple looped() {
        return new LoopedRipple(whole, seconds);
    }

    double index() {
        return FlickerMetrics.index(whole);
    }

    /** The SVM. For a record of few periods it is calculated from the harmonics, as if the periods repeated forever. */
    OptionalDouble svm() {
        if (Math.rint(record.rate()) < 2 * FlickerMetrics.MAX_SVM_FREQUENCY) {
            return OptionalDouble.empty();
        }
        List<SpectralLine> lines = record.fundamental()
                .filter(record::hasFewPeriods)
                .map(line -> harmonics(line.frequency()))
                .orElseGet(() -> svmSpectrum().peaks(FlickerMetrics.MIN_AMPLITUDE / 100));
        return ResultRounding.ratio(FlickerMetrics.svm(lines));
    }

    /** Over a long record the mains frequency wanders, which would lower the peaks. So its seconds are averaged. */
    private AmplitudeSpectrum svmSpectrum() {
        if (record.seconds() <= MAX_COHERENT_SECONDS) {
            return record.spectrum();
        }
        int length = (int) record.rate();
        List<double[]> segments = IntStream.range(0, record.samples().length / length)
                .mapToObj(n -> Arrays.copyOfRange(record.samples(), n * length, (n + 1) * length))
                .toList();
        return new AmplitudeSpectrum(segments, record.rate(), 1);
    }

    private List<SpectralLine> harmonics(double frequency) {
        int periods = (int) Math.round(seconds * frequency);
        double sum = Arrays.stream(whole).sum();
        return IntStream.rangeClosed(1, (int) Math.ceil(FlickerMetrics.MAX_SVM_FREQUENCY / frequency))
                .mapToObj(k -> new SpectralLine(k * frequency, 2 * magnitude(k * periods) / sum))
                .toList();
    }

    /** The Fourier coefficient of the wave that has so many cycles in the whole periods, by Goertzel's recurrence. */
    private double magnitude(int cycles) {
        double turn = 2 * Math.PI * cycles / whole.length;
        double twiceCosine = 2 * Math.cos(turn);
        double last = 0;
        double before = 0;
        for (double level : whole) {
            double next = level + twiceCosine * last - before;
            before = last;
            last = next;
        }
        return Math.hypot(last - before * Math.cos(turn), before * Math.sin(turn));
    }

    /** The modulation after every component above 200 Hz is set to zero, as JA10 prescribes. */
    double modulationBelow200Hz() {
        int size = Integer.highestOneBit((int) Math.max(16, Math.min(2 * whole.length, 2 * seconds * JA8_RATE)));
        double[] bins = new MovingAverage(whole).means(size, (double) whole.length / size);
        DoubleFFT_1D fft = new DoubleFFT_1D(size);
        fft.realForward(bins);
        // The slot after the mean holds the highest frequency.
        bins[1] = 0;
        Arrays.fill(bins, (int) Math.min(size, 2 * (Math.floor(JA8_FREQUENCY * seconds + 0.01) + 1)), size, 0);
        fft.realInverse(bins, true);
        Arrays.setAll(bins, i -> Math.max(0, bins[i]));
        return FlickerMetrics.modulation(bins);
    }

    /** Two periods, or 20 ms of steady light. */
    Optional<Flicker.Plot> plot() {
        double span = record.fundamental().map(line -> 2 / line.frequency()).orElse(0.02);
        Ripple ripple = new LoopedRipple(whole, whole.length / record.rate());
        double step = Math.max(1 / record.rate(), span / ResultRounding.PLOT_POINTS);
        return ResultRounding.plot(step, (int) Math.round(span / step), i -> ripple.mean(i * step, (i + 1) * step));
    }
}
