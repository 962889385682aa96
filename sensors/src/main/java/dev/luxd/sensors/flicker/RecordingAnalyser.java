package dev.luxd.sensors.flicker;

import dev.luxd.sensors.samplefile.SampleFile;
import dev.luxd.sensors.samplefile.SampleFileException;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleConsumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Analyses the parts of a file as they are read, keeps the worst, and runs the flickermeter over all of them. */
final class RecordingAnalyser implements SampleFile.Listener {
    private static final List<Risk> BEST_TO_WORST = List.of(Risk.NONE, Risk.LOW, Risk.UNKNOWN, Risk.HIGH);
    private static final Comparator<Flicker> SEVERITY = Comparator.<Flicker>comparingInt(
                    flicker -> BEST_TO_WORST.indexOf(flicker.risk()))
            .thenComparingDouble(flicker -> flicker.modulation().orElse(0));

    /** The flickermeter's filters are made for one rate, so a clock must keep within this share of it. */
    private static final double MAX_RATE_CHANGE = 0.01;

    /** A part with less than this share of the file's mean light is dark. */
    private static final double MIN_LIT_SHARE = 0.01;

    private ValueRange range = new ValueRange(SampleFile.Coupling.UNSTATED);
    private @Nullable PstLmMeter meter;
    private @Nullable AnalysedPart worst;
    private Optional<UnknownReason> flaw = Optional.empty();
    private OptionalDouble svm = OptionalDouble.empty();
    private OptionalDouble slowModulation = OptionalDouble.empty();
    private boolean everyPartHasDepth = true;
    private int parts;
    private long size;
    private double seconds;

    private record AnalysedPart(
            LineSearch record,
            WaveformAnalysis analysis,
            List<RecordingReport.Point> course,
            double from,
            double to,
            double switchOn,
            double drift) {}

    /** @param size the number of samples in all parts, after any averaging */
    record Result(RecordingReport report, LineSearch worstPart, long size) {}

    private RecordingAnalyser() {}

    static Result read(SampleFile file, DoubleConsumer progress) throws IOException {
        RecordingAnalyser analyser = new RecordingAnalyser();
        SampleFile.Source source;
        try {
            source = file.read(analyser, progress);
        } catch (SampleFileException e) {
            throw new RecordingException(e);
        }
        AnalysedPart worst = Objects.requireNonNull(analyser.worst);
        if (SampledWaveform.isUnusable(worst.record())) {
            throw new RecordingException(
                    file.path(),
                    "the record is too short: its " + (float) ResultRounding.significant(1000 * analyser.seconds, 3)
                            + " ms do not hold two periods of flicker; record for longer, 1 s if possible");
        }
        return new Result(analyser.report(source, worst), worst.record(), analyser.size);
    }

    @Override
    public void begin(SampleFile.Coupling coupling) {
        range = new ValueRange(coupling);
    }

    @Override
    public void sample(double value) {
        range.add(value);
    }

    @Override
    public void part(double[] samples, double rate, boolean isLast) {
        double mean = FlickerMetrics.mean(samples);
        feedMeter(samples, rate, mean, isLast);
        boolean isLit = range.hasLevel() && mean / range.mean() > MIN_LIT_SHARE;
        AnalysedPart part = isLit ? withLevel(samples, rate, mean) : withoutLevel(samples, rate);
        WaveformAnalysis analysis = part.analysis();
        if (worst == null
                || SEVERITY.compare(analysis.flicker(), worst.analysis().flicker()) > 0) {
            worst = part;
        }
        // The first flaw is kept, unless it is a change of level: any other flaw spoils more figures.
        flaw = flaw.filter(known ->
                        known != UnknownReason.CHANGING || analysis.flaw().isEmpty())
                .or(analysis::flaw);
        svm = higher(svm, analysis.flicker().svm());
        slowModulation = higher(slowModulation, analysis.modulationBelow200Hz());
        everyPartHasDepth &= analysis.modulationBelow200Hz().isPresent();
        parts++;
        size += samples.length;
        seconds = part.to();
    }

    private static OptionalDouble higher(OptionalDouble one, OptionalDouble other) {
        return DoubleStream.concat(one.stream(), other.stream()).max();
    }

    private void feedMeter(double[] samples, double rate, double mean, boolean isLast) {
        boolean mayBeLongEnough = !isLast || samples.length >= PstLmMeter.MIN_SECONDS * rate;
        boolean suitsMeter = mayBeLongEnough && rate >= PstLmMeter.MIN_RATE;
        if (parts == 0 && suitsMeter) {
            meter = new PstLmMeter(rate, mean == 0 ? 1 : mean);
        }
        if (meter != null && Math.abs(rate / meter.rate() - 1) > MAX_RATE_CHANGE) {
            meter = null;
        } else if (meter != null) {
            meter.add(samples);
        }
    }

    private AnalysedPart withLevel(double[] samples, double rate, double mean) {
        Arrays.setAll(samples, i -> samples[i] / mean);
        SampledWaveform waveform = SampledWaveform.of(samples, rate, range.coarseStep() * range.mean() / mean);
        return new AnalysedPart(
                waveform.record(),
                waveform.analyse(range.isClipped()),
                RecordingPlots.course(samples, rate, seconds),
                seconds,
                seconds + samples.length / rate,
                waveform.skippedSeconds(),
                waveform.drift());
    }

    private AnalysedPart withoutLevel(double[] samples, double rate) {
        double peak = Arrays.stream(samples).map(Math::abs).max().orElseThrow();
        Arrays.setAll(samples, i -> peak > 0 ? samples[i] / peak : 0);
        LineSearch record = new LineSearch(samples, rate, 0);
        UnknownReason reason = range.hasLevel() || range.isZero() ? UnknownReason.DARK : UnknownReason.AC_COUPLED;
        OptionalDouble frequency = record.fundamental()
                .map(line -> ResultRounding.hertz(line.frequency()))
                .orElse(OptionalDouble.empty());
        Flicker flicker = PartialResults.withoutDepth(
                reason,
                frequency,
                frequency.isPresent(),
                rate / 2,
                record.spectrum().plot(frequency.orElse(0)));
        return new AnalysedPart(
                record,
                new WaveformAnalysis(flicker, Optional.of(reason), List.of(), OptionalDouble.empty()),
                RecordingPlots.course(samples, rate, seconds),
                seconds,
                seconds + samples.length / rate,
                0,
                0);
    }

    private RecordingReport report(SampleFile.Source source, AnalysedPart part) {
        Flicker own = part.analysis().flicker();
        Flicker flicker = new Flicker(
                own.frequency(),
                own.detected(),
                own.modulation(),
                own.index(),
                svm,
                own.risk(),
                own.bandwidth(),
                own.spectrum(),
                own.waveform(),
                own.reason());
        return new RecordingReport(
                source,
                flicker,
                flaw,
                part.analysis().lines(),
                meter != null && range.hasLevel() ? meter.result(range.mean()) : OptionalDouble.empty(),
                everyPartHasDepth ? slowModulation : OptionalDouble.empty(),
                new RecordingReport.Part(
                        parts,
                        part.from(),
                        part.to(),
                        part.record().rate(),
                        hasLevel(own),
                        range.hasLevel() && range.isInverted(),
                        part.switchOn(),
                        part.drift()),
                part.course(),
                RecordingPlots.spectrum(part.record()));
    }

    private static boolean hasLevel(Flicker flicker) {
        return flicker.reason()
                .filter(reason -> reason == UnknownReason.DARK || reason == UnknownReason.AC_COUPLED)
                .isEmpty();
    }
}
