package dev.luxd.server.cli.recording;

import static dev.luxd.server.resource.FlickerFields.word;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.Version;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.InputStream;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One page on some lamps, which needs no script and no other file. {@code report.html} has its style and its method. */
public final class HtmlReport {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(\\w+)}}");
    private static final Set<String> VERDICTS = Set.of("none", "low", "high", "unknown", "pass", "fail");

    private HtmlReport() {}

    /** The page. {@code failures} are the messages about the files that could not be read. */
    public static String of(List<Lamp> lamps, List<String> failures, LocalDate date) throws IOException {
        List<Integer> indexes = IntStream.range(0, lamps.size()).boxed().toList();
        Map<String, String> parts = Map.of(
                "date", date.toString(),
                "version", escape(Version.NUMBER),
                "titles", each(Lamp.SUMMARY_TITLES, title -> element("th", title)),
                "rows", each(indexes, i -> row(i + 1, name(lamps.get(i), lamps), lamps.get(i))),
                "failures", each(failures, failure -> "<p class=\"advice\">Not read: " + escape(failure) + "</p>"),
                "chart", LampCharts.risks(lamps),
                "lamps", each(indexes, i -> section(i + 1, name(lamps.get(i), lamps), lamps.get(i))));
        try (InputStream page = Objects.requireNonNull(HtmlReport.class.getResourceAsStream("report.html"))) {
            return PLACEHOLDER
                    .matcher(new String(page.readAllBytes(), UTF_8))
                    .replaceAll(found -> Matcher.quoteReplacement(Objects.requireNonNull(parts.get(found.group(1)))));
        }
    }

    /** The reader has no use for the folder, unless two files have the same name. */
    private static String name(Lamp lamp, List<Lamp> lamps) {
        long namesakes = lamps.stream()
                .filter(other ->
                        Objects.equals(other.file().getFileName(), lamp.file().getFileName()))
                .count();
        return String.valueOf(namesakes > 1 ? lamp.file() : lamp.file().getFileName());
    }

    private static String row(int number, String name, Lamp lamp) {
        return "<tr><td>" + number + "</td><td class=\"name\">" + escape(name) + "</td>"
                + each(
                        lamp.summary(),
                        cell -> VERDICTS.contains(cell) ? "<td>" + badge(cell, cell) + "</td>" : element("td", cell))
                + "</tr>\n";
    }

    private static String badge(String style, String text) {
        return "<span class=\"badge " + style + "\">" + escape(text) + "</span>";
    }

    private static String section(int number, String name, Lamp lamp) {
        String lines = lamp.report().lines().isEmpty()
                ? ""
                : "<table><tr>" + each(Lamp.LINE_TITLES, title -> element("th", title)) + "</tr>"
                        + each(
                                lamp.report().lines(),
                                line -> (line.decides() ? "<tr class=\"decides\">" : "<tr>")
                                        + each(lamp.cells(line), cell -> element("td", cell)) + "</tr>")
                        + "</table>";
        return "<section class=\"lamp\"><h2>" + number + ". " + escape(name) + " "
                + badge(word(lamp.flicker().risk()), "IEEE 1789 risk: " + lamp.verdict()) + "</h2>"
                + lamp.advice()
                        .map(advice -> "<p class=\"advice\">" + escape(advice) + "</p>")
                        .orElse("")
                + "<div class=\"charts\">" + LampCharts.course(lamp) + LampCharts.waveform(lamp)
                + LampCharts.spectrum(lamp) + "</div>"
                + "<div class=\"facts\"><dl>" + facts(lamp.figures()) + facts(lamp.limits()) + "</dl><div>" + lines
                + "<dl class=\"reading\">" + facts(lamp.reading()) + "</dl></div></div></section>\n";
    }

    private static String facts(List<Lamp.Fact> facts) {
        return each(facts, fact -> element("dt", fact.label()) + element("dd", fact.text()));
    }

    private static <T> String each(List<T> items, Function<T, String> html) {
        return items.stream().map(html).collect(Collectors.joining());
    }

    private static String element(String tag, String text) {
        return "<" + tag + ">" + escape(text) + "</" + tag + ">";
    }

    private static String escape(String text) {
        return Messages.printable(text)
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }
}
