package dev.luxd.sensors.flicker;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** Evenly spaced samples of light, with their drift taken out, and their flicker analysis. */
final class SampledWaveform {
    /** Two periods at 100 Hz: no shorter record can show that a mains lamp is steady. */
    private static final double MIN_SECONDS = 0.0199;

    /** At a lower rate, PWM around 1 kHz can pass for steady light or for any slow flicker. */
    private static final double MIN_RATE = 1999;

    /** The half-power frequency of a moving average is this constant divided by its length in seconds. */
    private static final double HALF_POWER = 0.443;

    /** The most smoothing for the depth of a whole record, in seconds. It leaves 90 % of mains ripple. */
    private static final double MAX_SMOOTHING = 0.0025;

    /** Light with no frequency is rated harmless only below this modulation, which is the limit at 100 Hz. */
    private static final double MAX_STEADY_MODULATION = 0.0333;

    /** A trend that stays this near to the mean changes no figure, and is left in. */
    private static final double MIN_LEVELLED_DEVIATION = 0.001;

    /** A record that begins below this share of its final level may show a switch-on. */
    private static final double MAX_SWITCH_ON_LEVEL = 0.8;

    /** The shares of a record that are left out in turn, until the rest has settled. */
    private static final List<Double> SWITCH_ON_SHARES = List.of(0.1, 0.2, 0.35, 0.5, 0.7);

    /** A shorter record cannot show whether its level has settled. */
    private static final double MIN_SETTLED_SECONDS = 0.1;

    /** Below this share of its highest level the light is taken to be off. */
    private static final double MAX_OFF_LEVEL = 0.1;

    /** With the light off for longer, the median period may be darkness, whose noise has a depth of up to 100 %. */
    private static final double MAX_OFF_SHARE = 1 / 3.0;

    private final LineSearch record;
    private final UnexplainedVariation unexplained;
    private final double drift;
    private final double movement;
    private final double skippedSeconds;
    private final boolean isSettled;
    private final boolean isOffTooLong;

    private SampledWaveform(double[] samples, double rate, double coarseStep, double skippedSeconds) {
        this.skippedSeconds = skippedSeconds;
        LineSearch raw = new LineSearch(samples, rate, coarseStep);
        LevelTrend trend = new LevelTrend(raw);
        drift = trend.range();
        record = trend.deviation() < MIN_LEVELLED_DEVIATION
                ? raw
                : new LineSearch(trend.levelled(samples), rate, coarseStep);
        unexplained = new UnexplainedVariation(record);
        double noise = unexplained.levelNoise();
        movement = unexplained.levelMovement();
        isSettled = trend.isDrift(noise) && movement <= LevelTrend.TOLERANCE + noise;
        isOffTooLong = !isSettled && offShare(raw) > MAX_OFF_SHARE;
    }

    private static double offShare(LineSearch record) {
        double[] levels = LevelTrend.windowMeans(record);
        double off = MAX_OFF_LEVEL * Arrays.stream(levels).max().orElseThrow();
        return (double) Arrays.stream(levels).filter(level -> level < off).count() / levels.length;
    }

    /** Takes samples relative to their mean. If they begin with a switch-on, it is left out. */
    static SampledWaveform of(double[] samples, double rate, double coarseStep) {
        SampledWaveform all = new SampledWaveform(samples, rate, coarseStep, 0);
        MovingAverage light = new MovingAverage(samples);
        int size = samples.length;
        if (all.isSettled || light.mean(0, size / 50.0) > MAX_SWITCH_ON_LEVEL * light.mean(0.7 * size, 0.3 * size)) {
            return all;
        }
        for (double share : SWITCH_ON_SHARES) {
            int start = (int) (share * size);
            double level = light.mean(start, size - start);
            if (level < 1 || size - start < MIN_SETTLED_SECONDS * rate) {
                continue;
            }
            double[] rest =
                    Arrays.stream(samples, start, size).map(x -> x / level).toArray();
            SampledWaveform settled = new SampledWaveform(rest, rate, coarseStep / level, start / rate);
            if (settled.isSettled) {
                return fallsBack(light, start, LevelTrend.window(settled.record), level) ? all : settled;
            }
        }
        return all;
    }

    /** Whether the light goes down again before this sample, which makes it a blink and not a switch-on. */
    private static boolean fallsBack(MovingAverage light, int end, double window, double level) {
        double highest = 0;
        for (double at = 0; at < end; at += window / 2) {
            double mean = light.mean(at, window);
            highest = Math.max(highest, Math.min(level, mean));
            if (mean < highest - (1 - MAX_SWITCH_ON_LEVEL) * level) {
                return true;
            }
        }
        return false;
    }

    /** Whether a record has neither two periods of flicker nor the length to show that there is none. */
    static boolean isUnusable(LineSearch record) {
        return record.fundamental().isEmpty() && record.seconds() < MIN_SECONDS;
    }

    LineSearch record() {
        return record;
    }

    /** The range of the level's trend, as a share of the mean; 0 if it is more than drift. */
    double drift() {
        return isSettled ? drift : 0;
    }

    /** The length of the switch-on that was left out. */
    double skippedSeconds() {
        return skippedSeconds;
    }

    /** @param isClipped whether the instrument's range cut off the light */
    WaveformAnalysis analyse(boolean isClipped) {
        LineVerdicts verdicts = new LineVerdicts(record, isSettled ? 0 : drift + movement);
        OptionalDouble frequency = record.fundamental().stream()
                .mapToDouble(SpectralLine::frequency)
                .findFirst();
        double bandwidth = bandwidth();
        Optional<UnknownReason> variation = isSettled ? unexplained.inSpectrum() : Optional.of(unsettledReason());
        boolean varies = !isSettled || variation.equals(Optional.of(UnknownReason.CHANGING));
        Depth depth = depth(verdicts, varies);
        // Beside deep flicker, a little irregularity changes no figure.
        boolean isMinor = isSettled && verdicts.risk() == Risk.HIGH;
        Optional<UnknownReason> flaw = flaw(isClipped, isMinor ? Optional.empty() : variation);
        boolean hasSpikes = frequency.isEmpty() && depth.least() > MAX_STEADY_MODULATION;
        Optional<UnknownReason> reason = flaw.or(verdicts::doubt)
                .or(() -> hasSpikes ? Optional.of(UnknownReason.UNRESOLVED) : Optional.empty())
                .filter(doubt -> verdicts.risk() != Risk.HIGH);
        Optional<Flicker.Plot> spectrum = record.spectrum().plot(frequency.orElse(0));
        boolean onlyLevelChanges = frequency.isEmpty() && varies;
        if (onlyLevelChanges || isOffTooLong) {
            // No figures are given: a step or a dropout would pass for modulation, and it shifts the spectral lines.
            Flicker flicker = PartialResults.withoutDepth(
                    flaw.orElse(UnknownReason.CHANGING), OptionalDouble.empty(), true, bandwidth, spectrum);
            return new WaveformAnalysis(flicker, flaw, List.of(), OptionalDouble.empty());
        }
        WaveformMetrics metrics = new WaveformMetrics(record);
        Flicker flicker = new Flicker(
                frequency.isPresent() ? ResultRounding.hertz(frequency.getAsDouble()) : frequency,
                frequency.isPresent() || hasSpikes,
                ResultRounding.ratio(depth.value()),
                ResultRounding.ratio(metrics.index()),
                metrics.svm(),
                reason.isPresent() ? Risk.UNKNOWN : verdicts.risk(),
                ResultRounding.significant(bandwidth, 3),
                spectrum,
                metrics.plot(),
                reason);
        boolean hasSlowDepth = isSettled && record.seconds() >= MIN_SECONDS;
        return new WaveformAnalysis(
                flicker,
                flaw,
                verdicts.strongest(),
                hasSlowDepth ? ResultRounding.ratio(metrics.modulationBelow200Hz()) : OptionalDouble.empty());
    }

    /** The least number of samples that a depth is smoothed over. */
    private double smoothing() {
        return record.fundamental()
                .map(line -> WaveSeparator.smoothing(line.frequency(), record.rate()))
                .orElse(Math.max(1, Math.floor(HALF_POWER / FlickerMetrics.MAX_SVM_FREQUENCY * record.rate())));
    }

    private double bandwidth() {
        return smoothing() == 1 ? record.rate() / 2 : HALF_POWER * record.rate() / smoothing();
    }

    private UnknownReason unsettledReason() {
        return record.seconds() < MIN_SETTLED_SECONDS ? UnknownReason.TOO_SHORT : UnknownReason.CHANGING;
    }

    /** What keeps the record from showing flicker that the light may have. */
    private Optional<UnknownReason> flaw(boolean isClipped, Optional<UnknownReason> variation) {
        if (record.seconds() < MIN_SECONDS) {
            return Optional.of(UnknownReason.TOO_SHORT);
        } else if (isClipped) {
            return Optional.of(UnknownReason.SATURATED);
        }
        return variation.or(() -> record.rate() < MIN_RATE ? Optional.of(UnknownReason.UNRESOLVED) : Optional.empty());
    }

    /** The fundamental's depth, or that of the whole record where other waves or unequal periods add to it. */
    private Depth depth(LineVerdicts verdicts, boolean varies) {
        double noise = Math.max(record.noise(), record.roundingNoise());
        double maxWidth = Math.min(MAX_SMOOTHING * record.rate(), record.light().size() / 4.0);
        Depth overall = Depth.ofRecord(record.light(), Math.min(smoothing(), maxWidth + 1), maxWidth, noise);
        Depth own = verdicts.fundamentalDepth().orElse(overall);
        boolean hasUnequalPeriods = overall.value() < 1.05 * own.value()
                && record.fundamental().filter(record::hasFewPeriods).isPresent();
        boolean isSum = hasUnequalPeriods || verdicts.hasOtherWaveBelow(bandwidth());
        boolean isDeeper = overall.least() > own.least() && overall.value() > own.value();
        boolean overallCounts = !varies && isSum && isDeeper;
        return overallCounts ? overall : own;
    }
}
