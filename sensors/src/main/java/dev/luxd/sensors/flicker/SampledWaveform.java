package dev.luxd.sensors.flicker;

import dev.luxd.sensors.simulation.Ripple;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** Evenly spaced samples of light, and their flicker analysis. */
final class SampledWaveform {
    /**
     * An offset can make darkness slightly negative. Values below minus this share of the peak indicate AC coupling.
     */
    private static final double MAX_UNDERSHOOT = 0.15;

    /** Two periods at 100 Hz: no shorter record can show that a mains lamp is steady. */
    private static final double MIN_STEADY_SECONDS = 0.0199;

    /** The weakest fundamental that is looked for among dense harmonics. */
    private static final double MIN_PULSE_FUNDAMENTAL = 0.02;

    private static final double MIN_PERIODS = 1.95;

    /** With fewer periods than this, the peaks of neighbouring harmonics disturb each other. */
    private static final int MIN_PERIODS_FOR_PEAKS = 8;

    /** Depth is read after averaging over this share of a period, which takes out a ballast's ripple. */
    private static final double SMOOTHING_SHARE = 1 / 400.0;

    /** The half-power frequency of a moving average is this constant divided by its length in seconds. */
    private static final double HALF_POWER = 0.443;

    /**
     * Light with no detected frequency is rated harmless only below this modulation. Above it, noise could hide mains
     * ripple that IEEE 1789 calls observable.
     */
    private static final double MAX_STEADY_MODULATION = 0.0333;

    private final double[] samples;
    private final double rate;
    private final boolean hasLevel;
    private final AmplitudeSpectrum spectrum;
    private final List<SpectralLine> lines;
    private final Optional<SpectralLine> fundamental;

    /** Keeps and modifies the array; the caller must not use it afterwards. */
    SampledWaveform(double[] samples, double rate) {
        this.samples = samples;
        this.rate = rate;
        DoubleSummaryStatistics range = Arrays.stream(samples).summaryStatistics();
        hasLevel = range.getAverage() > 0 && range.getMin() >= -MAX_UNDERSHOOT * range.getMax();
        double level = hasLevel ? range.getAverage() : Math.max(range.getMax(), -range.getMin());
        spectrum = new AmplitudeSpectrum(List.of(samples), rate, level > 0 ? level : 1);
        // Negative samples are clamped only after the transform, since clamping a filter's ringing would change the
        // lines.
        Arrays.setAll(samples, i -> hasLevel ? Math.max(0, samples[i]) : samples[i]);
        lines = inFlickerRange(spectrum.lines(FlickerMetrics.MIN_AMPLITUDE));
        // The harmonics of a few narrow pulses fill the spectrum and look like a noise floor. So a peak is also
        // accepted if the record repeats at its period.
        fundamental = SpectralLine.fundamental(
                        inFlickerRange(spectrum.peaks(FlickerMetrics.MIN_AMPLITUDE)), spectrum.resolution() / 4)
                .filter(line -> line.amplitude() > MIN_PULSE_FUNDAMENTAL && repeatsAt(line))
                .or(() -> SpectralLine.fundamental(lines, spectrum.resolution() / 4));
    }

    private static List<SpectralLine> inFlickerRange(List<SpectralLine> lines) {
        return lines.stream()
                .filter(line -> line.frequency() >= FlickerMetrics.MIN_FREQUENCY)
                .toList();
    }

    /**
     * Whether the record repeats at this line's period. It is smoothed first, since the period is not known to within
     * one sample.
     */
    private boolean repeatsAt(SpectralLine line) {
        int lag = (int) Math.round(rate / line.frequency());
        double[] wide = smoothed(Math.min(samples.length, Math.max(1, lag / 3)));
        double mean = FlickerMetrics.mean(wide);
        double difference = 0;
        double variation = 0;
        for (int i = lag; i < wide.length; i++) {
            double now = wide[i] - mean;
            double then = wide[i - lag] - mean;
            difference += (now - then) * (now - then);
            variation += now * now + then * then;
        }
        return difference < 0.2 * variation;
    }

    private double periods(SpectralLine line) {
        return line.frequency() * samples.length / rate;
    }

    double rate() {
        return rate;
    }

    int size() {
        return samples.length;
    }

    /** Whether the samples are absolute light levels, with zero for darkness. Every measure of depth needs that. */
    boolean hasLevel() {
        return hasLevel;
    }

    boolean isTooShort() {
        return fundamental.map(line -> periods(line) < MIN_PERIODS).orElse(samples.length / rate < MIN_STEADY_SECONDS);
    }

    /** The length of the whole periods, in seconds. */
    private double wholeDuration() {
        return fundamental
                .map(line -> Math.floor(periods(line) + 0.005) / line.frequency())
                .orElse(samples.length / rate);
    }

    private double[] wholePeriods() {
        return Arrays.copyOf(samples, Math.min(samples.length, (int) Math.round(wholeDuration() * rate)));
    }

    Ripple looped() {
        return new LoopedRipple(wholePeriods(), wholeDuration());
    }

    Flicker analyse() {
        double frequency = fundamental.map(SpectralLine::frequency).orElse(0.0);
        OptionalDouble found = fundamental.isPresent() ? ResultRounding.hertz(frequency) : OptionalDouble.empty();
        if (!hasLevel) {
            boolean dark = Arrays.stream(samples).allMatch(sample -> sample == 0);
            return PartialResults.withoutDepth(
                    dark ? UnknownReason.DARK : UnknownReason.AC_COUPLED,
                    found,
                    found.isPresent(),
                    rate / 2,
                    spectrum.plot(frequency));
        }
        double smoothing =
                found.isPresent() ? SMOOTHING_SHARE / frequency : HALF_POWER / FlickerMetrics.MAX_SVM_FREQUENCY;
        int width = Math.max(1, (int) (smoothing * rate));
        double[] smooth = smoothed(width);
        double modulation = FlickerMetrics.modulation(
                found.isPresent() ? PeriodAverager.denoised(smooth, rate / frequency, width) : smooth);
        double[] whole = wholePeriods();
        Risk steady = modulation < MAX_STEADY_MODULATION ? Risk.NONE : Risk.UNKNOWN;
        Risk risk = found.isPresent() ? FlickerMetrics.risk(frequency, modulation, lines) : steady;
        return new Flicker(
                found,
                found.isPresent(),
                ResultRounding.ratio(modulation),
                ResultRounding.ratio(FlickerMetrics.index(whole)),
                Math.rint(rate) >= 2 * FlickerMetrics.MAX_SVM_FREQUENCY
                        ? ResultRounding.ratio(svm(whole))
                        : OptionalDouble.empty(),
                risk,
                ResultRounding.significant(width == 1 ? rate / 2 : HALF_POWER * rate / width, 3),
                spectrum.plot(frequency),
                plot(whole, found.isPresent() ? 2 / frequency : 0.02),
                risk == Risk.UNKNOWN ? Optional.of(UnknownReason.NOISY) : Optional.empty());
    }

    private double[] smoothed(int width) {
        double[] smooth = new double[samples.length - width + 1];
        double sum = Arrays.stream(samples, 0, width - 1).sum();
        for (int i = 0; i < smooth.length; i++) {
            sum += samples[i + width - 1];
            smooth[i] = sum / width;
            sum -= samples[i];
        }
        return smooth;
    }

    /** The SVM. For a record of few periods it is calculated from the harmonics, as if the periods repeated forever. */
    private double svm(double[] whole) {
        if (fundamental.isEmpty() || periods(fundamental.get()) >= MIN_PERIODS_FOR_PEAKS) {
            return FlickerMetrics.svm(spectrum.peaks(FlickerMetrics.MIN_AMPLITUDE / 100));
        }
        double frequency = fundamental.get().frequency();
        int periods = (int) Math.round(wholeDuration() * frequency);
        int harmonics = (int) Math.ceil(FlickerMetrics.MAX_SVM_FREQUENCY / frequency);
        return FlickerMetrics.svm(IntStream.rangeClosed(1, harmonics)
                .mapToObj(k -> new SpectralLine(k * frequency, amplitude(whole, k * periods)))
                .toList());
    }

    /** The relative amplitude of the wave that has the given number of cycles over the length of the array. */
    private static double amplitude(double[] levels, int cycles) {
        double turn = 2 * Math.PI * cycles / levels.length;
        double twiceCosine = 2 * Math.cos(turn);
        double last = 0;
        double before = 0;
        // Goertzel's recurrence.
        for (double level : levels) {
            double next = level + twiceCosine * last - before;
            before = last;
            last = next;
        }
        return 2
                * Math.hypot(last - before * Math.cos(turn), before * Math.sin(turn))
                / Arrays.stream(levels).sum();
    }

    private Optional<Flicker.Plot> plot(double[] whole, double span) {
        Ripple ripple = new LoopedRipple(whole, whole.length / rate);
        double step = Math.max(1 / rate, span / ResultRounding.PLOT_POINTS);
        return ResultRounding.plot(step, (int) Math.round(span / step), i -> ripple.mean(i * step, (i + 1) * step));
    }
}
