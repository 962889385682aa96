package dev.luxd.server.cli.recording;

import static dev.luxd.server.resource.FlickerFields.word;

import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.RecordingReport;
import dev.luxd.sensors.flicker.RecordingReport.Line;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.sensors.flicker.UnknownReason;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/** One file's results, in the words that the terminal and the page share. */
public record Lamp(Path file, RecordingReport report) {
    static final String ABSENT = "-";
    static final List<String> SUMMARY_TITLES = Stream.concat(
                    Stream.of("Frequency", "Modulation", "Index", "SVM", "PstLM", "IEEE risk"),
                    Stream.of(FlickerLimit.values()).map(FlickerLimit::title))
            .toList();
    static final List<String> LINE_TITLES = List.of("Line", "Amplitude", "Depth", "Risk");

    /** Less drift than this is not worth a mention. */
    private static final double MIN_MENTIONED_DRIFT = 0.01;

    record Fact(String label, String text) {}

    Flicker flicker() {
        return report.flicker();
    }

    Optional<Line> decidingLine() {
        return report.lines().stream().filter(Line::decides).findFirst();
    }

    /** The cells under {@link #SUMMARY_TITLES}. */
    List<String> summary() {
        List<String> cells = new ArrayList<>(List.of(
                flicker().risk() == Risk.NONE && !flicker().detected()
                        ? "steady"
                        : shown(flicker().frequency(), Lamp::hertz),
                shown(flicker().modulation(), depth -> format("%.1f %%", 100 * depth)),
                shown(flicker().index(), index -> format("%.3f", index)),
                shown(flicker().svm(), svm -> format("%.2f", svm)),
                shown(report.pstLm(), pst -> format("%.2f", pst)),
                word(flicker().risk())));
        Stream.of(FlickerLimit.values()).forEach(limit -> cells.add(word(limit.judge(report))));
        return cells;
    }

    /** The cells under {@link #LINE_TITLES}. If the record's risk is unknown, so is that of each line. */
    List<String> cells(Line line) {
        boolean isUnknown = flicker().risk() == Risk.UNKNOWN;
        String mark = isUnknown ? ", worst seen" : ", decides";
        return List.of(
                hertz(line.frequency()),
                percent(line.amplitude()),
                shown(line.depth(), Lamp::percent),
                line.risk().map(risk -> word(isUnknown ? Risk.UNKNOWN : risk)).orElse("harmonic")
                        + (line.decides() ? mark : ""));
    }

    /** What was read, so that a misread shows. */
    List<Fact> reading() {
        RecordingReport.Part part = report.part();
        double rate = report.source().rate();
        List<Fact> facts = new ArrayList<>(List.of(
                new Fact(
                        "Record",
                        format("%d samples at %.0f Hz, %s", report.source().samples(), rate, duration(seconds()))),
                new Fact("Time", report.source().time()),
                new Fact("Light", report.source().light() + (part.isInverted() ? "; negative, so inverted" : "")),
                new Fact("Rate", "from " + report.source().rateOrigin())));
        if (part.rate() < 0.75 * rate) {
            facts.add(new Fact("Averaged", format("to %.0f Hz", part.rate())));
        }
        if (part.count() > 1) {
            facts.add(new Fact(
                    "Worst part", format("%.1f to %.1f s, of %d parts", part.from(), part.to(), part.count())));
        }
        if (part.switchOn() > 0) {
            facts.add(new Fact("Switch-on", "the first " + duration(part.switchOn()) + " were left out"));
        }
        if (part.drift() >= MIN_MENTIONED_DRIFT) {
            facts.add(new Fact("Drift", format("%.0f %% of the level was taken out", 100 * part.drift())));
        }
        return facts;
    }

    private double seconds() {
        return (double) report.source().samples() / report.source().rate();
    }

    List<Fact> figures() {
        Flicker flicker = flicker();
        List<Fact> facts = new ArrayList<>();
        facts.add(new Fact("Flicker", flicker.detected() ? "detected" : "not detected"));
        flicker.frequency().ifPresent(hertz -> facts.add(new Fact("Frequency", hertz(hertz))));
        flicker.modulation().ifPresent(depth -> facts.add(new Fact("Modulation", format("%.1f %%", 100 * depth))));
        report.modulationBelow200Hz()
                .ifPresent(depth -> facts.add(new Fact("Below 200 Hz", format("%.1f %%", 100 * depth))));
        flicker.index().ifPresent(index -> facts.add(new Fact("Flicker index", format("%.4f", index))));
        flicker.svm().ifPresent(svm -> facts.add(new Fact("SVM", format("%.3f (visible from 1)", svm))));
        facts.add(new Fact("PstLM", pstLm()));
        facts.add(new Fact("Bandwidth", format("%.0f Hz", flicker.bandwidth())));
        return facts;
    }

    private String pstLm() {
        if (report.pstLm().isEmpty()) {
            return "unknown: needs 30 s at 2000 Hz, DC-coupled";
        }
        String shortfall = seconds() < 179.9 ? "; the standard takes 180 s" : "";
        return format("%.3f (visible from 1) over %.0f s%s", report.pstLm().getAsDouble(), seconds(), shortfall);
    }

    String verdict() {
        return switch (flicker().risk()) {
            case NONE -> "none (no observable effect)";
            case LOW, HIGH -> word(flicker().risk());
            case UNKNOWN -> "unknown (" + word(flicker().reason().orElseThrow()) + ")";
        };
    }

    List<Fact> limits() {
        return Stream.of(FlickerLimit.values())
                .map(limit -> new Fact(limit.title(), word(limit.judge(report)) + "; limit: " + limit.rule()))
                .toList();
    }

    /** Why the risk is unknown, or why the figures of a high risk may be off, and what to do about it. */
    Optional<String> advice() {
        String start = flicker().risk() == Risk.UNKNOWN ? "" : "The figures may be off. ";
        return flicker().reason().or(report::flaw).map(reason -> start + advice(reason));
    }

    private static String advice(UnknownReason reason) {
        return switch (reason) {
            case DARK -> "The record, or a part of it, is dark. Check the probe and the column, and move closer.";
            case SATURATED ->
                "The values rest against a limit, which hides depth. Use a wider range or less light, and record again.";
            case CHANGING ->
                "The level steps, drops out or varies with no period. Let the lamp settle, fix the photodiode in place"
                        + " and keep daylight off it. If that changes nothing, the lamp is unsteady: record 180 s for"
                        + " PstLM.";
            case NOISY -> "Noise could hide flicker. Use more of the instrument's range, or record for longer.";
            case UNRESOLVED, BUSY ->
                "The rate is too low to show what the light does. Record 20,000 samples a second or more.";
            case ALIASED -> "A slow line may be an alias of fast pulses. Record at a higher or another rate.";
            case BORDERLINE ->
                "The depth is within its error of a limit. Assume the worse class, or record for longer with more of"
                        + " the instrument's range.";
            case AC_COUPLED ->
                "The record lacks the light's level, as a sound card's does, and every depth needs that. Record with"
                        + " DC coupling.";
            case TOO_SHORT -> "The record is too short to show mains ripple or slower flicker. Record 1 s or more.";
        };
    }

    private static String shown(OptionalDouble figure, DoubleFunction<String> text) {
        return figure.isPresent() ? text.apply(figure.getAsDouble()) : ABSENT;
    }

    static String hertz(double frequency) {
        return format(frequency < 10 ? "%.2f Hz" : "%.1f Hz", frequency);
    }

    static String percent(double share) {
        return format(share < 0.01 ? "%.2f %%" : "%.1f %%", 100 * share);
    }

    private static String duration(double seconds) {
        return seconds < 0.9995 ? plain(1000 * seconds, 3) + " ms" : plain(seconds, 4) + " s";
    }

    /** A number to so many significant digits, with no exponent. */
    static String plain(double value, int digits) {
        return new BigDecimal(value, new MathContext(digits))
                .stripTrailingZeros()
                .toPlainString();
    }

    static String format(String pattern, Object... arguments) {
        return String.format(Locale.ROOT, pattern, arguments);
    }
}
