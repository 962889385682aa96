package dev.luxd.server.cli.recording;

import static dev.luxd.server.resource.FlickerFields.word;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.RecordingReport;
import dev.luxd.server.cli.output.CsvLine;
import dev.luxd.server.cli.output.TerminalText;
import dev.luxd.server.resource.FlickerFields;
import dev.luxd.server.text.Messages;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** Formats the results of recordings as lines for a terminal or a script. */
public final class LampPrinter {
    private static final Field PST_LM = new Field("pst_lm", Unit.NONE);
    private static final Field FILE = new Field("file", Unit.NONE);
    private static final String CAVEAT = "indicative, not a test of compliance";

    private LampPrinter() {}

    /** Everything about one file. */
    public static List<String> details(Lamp lamp) {
        List<Lamp.Fact> facts = new ArrayList<>(lamp.reading());
        facts.addAll(lamp.figures());
        facts.add(new Lamp.Fact("IEEE 1789 risk", lamp.verdict() + "; " + CAVEAT));
        lamp.advice().ifPresent(advice -> facts.add(new Lamp.Fact("What to do", advice)));
        facts.addAll(lamp.limits());
        List<String> lines = new ArrayList<>();
        facts.forEach(fact -> lines.add(Messages.printable("%-16s%s".formatted(fact.label(), fact.text()))));
        if (!lamp.report().lines().isEmpty()) {
            lines.add("");
            lines.addAll(TerminalText.table(Stream.concat(
                            Stream.of(Lamp.LINE_TITLES),
                            lamp.report().lines().stream().map(lamp::cells))
                    .toList()));
        }
        return lines;
    }

    /** A row for each file, and below them how each was read and what to do about any doubt. */
    public static List<String> table(List<Lamp> lamps) {
        List<List<String>> rows = new ArrayList<>(List.of(row("File", Lamp.SUMMARY_TITLES, "Decided by")));
        for (Lamp lamp : lamps) {
            String deciding = lamp.decidingLine()
                    .map(line -> Lamp.percent(line.depth().orElseThrow()) + " at " + Lamp.hertz(line.frequency()))
                    .orElse(Lamp.ABSENT);
            String reason =
                    lamp.flicker().reason().map(why -> "(" + word(why) + ")").orElse(deciding);
            rows.add(row(lamp.file().toString(), lamp.summary(), reason));
        }
        List<String> lines = new ArrayList<>(TerminalText.table(rows));
        lines.add("");
        for (Lamp lamp : lamps) {
            List<String> facts = lamp.reading().stream()
                    .map(fact -> fact.label() + ": " + fact.text() + ".")
                    .toList();
            lines.add(Messages.printable(lamp.file() + ": " + String.join(" ", facts)));
            lamp.advice().ifPresent(advice -> lines.add("  " + advice));
        }
        lines.add("");
        lines.add("Each verdict is " + CAVEAT + ". EU and NEMA 77 need PstLM, and so 30 s, to pass.");
        return lines;
    }

    private static List<String> row(String first, List<String> middle, String last) {
        return Stream.of(List.of(first), middle, List.of(last))
                .flatMap(List::stream)
                .toList();
    }

    public static List<String> json(List<Lamp> lamps, boolean withFile) {
        return lamps.stream()
                .map(lamp -> {
                    Values further = Values.NONE.with(PST_LM, lamp.report().pstLm());
                    return FlickerFields.json(
                            lamp.flicker(),
                            withFile
                                    ? further.with(
                                            FILE, Messages.printable(lamp.file().toString()))
                                    : further);
                })
                .toList();
    }

    /** A header and a row for each of at least one file. */
    public static List<String> csv(List<Lamp> lamps) {
        return Stream.concat(
                        Stream.of(CsvLine.of(cells(lamps.get(0)).keySet())),
                        lamps.stream().map(lamp -> CsvLine.of(cells(lamp).values())))
                .toList();
    }

    private static Map<String, String> cells(Lamp lamp) {
        RecordingReport report = lamp.report();
        Map<String, String> cells = new LinkedHashMap<>();
        cells.put("file", lamp.file().toString());
        cells.put("frequency", number(lamp.flicker().frequency()));
        cells.put("detected", String.valueOf(lamp.flicker().detected()));
        cells.put("modulation", number(lamp.flicker().modulation()));
        cells.put("index", number(lamp.flicker().index()));
        cells.put("svm", number(lamp.flicker().svm()));
        cells.put("pst_lm", number(report.pstLm()));
        cells.put("risk", word(lamp.flicker().risk()));
        cells.put("reason", lamp.flicker().reason().map(FlickerFields::word).orElse(""));
        cells.put("bandwidth", Lamp.plain(lamp.flicker().bandwidth(), 3));
        cells.put(
                "deciding_frequency",
                lamp.decidingLine().map(line -> Lamp.plain(line.frequency(), 5)).orElse(""));
        cells.put(
                "deciding_depth",
                lamp.decidingLine()
                        .map(line -> Lamp.plain(line.depth().orElseThrow(), 3))
                        .orElse(""));
        cells.put("modulation_below_200hz", number(report.modulationBelow200Hz()));
        Stream.of(FlickerLimit.values()).forEach(limit -> cells.put(word(limit), word(limit.judge(report))));
        cells.put("samples", String.valueOf(report.source().samples()));
        cells.put("rate", Lamp.plain(report.source().rate(), 6));
        cells.put("light", report.source().light().replace("\"", ""));
        return cells;
    }

    private static String number(OptionalDouble figure) {
        return figure.isPresent() ? Lamp.plain(figure.getAsDouble(), 9) : "";
    }
}
