package dev.luxd.server.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.text.Messages;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes other people's values so that neither a terminal nor a spreadsheet acts on them. */
public final class TerminalText {
    /** Where a spreadsheet would start a formula. In many locales it also starts a cell after a semicolon. */
    private static final Pattern FORMULA = Pattern.compile("(^|;)(?=[\\p{Z}\"]*+[-=+@＝＋－＠])");

    private static final Pattern NUMBER = Pattern.compile("-?\\d++(\\.\\d++)?");
    private static final int MAX_COLUMN_WIDTH = 80;

    private TerminalText() {}

    /** A value on one line; empty if it is missing. A list of plain values has spaces between them. */
    static String text(JsonNode value) {
        if (value.isArray() && value.valueStream().allMatch(JsonNode::isValueNode)) {
            return value.valueStream().map(TerminalText::text).collect(Collectors.joining(" "));
        } else if (value.isFloatingPointNumber() && Double.isFinite(value.doubleValue())) {
            // By way of its digits, so that a 32-bit 0.1 stays 0.1.
            return new Value.Quantity(Double.parseDouble(value.asText())).toString();
        }
        return value.isContainerNode() ? json(value) : Messages.printable(value.asText());
    }

    /** One line of ASCII, with no exponents. */
    public static String json(JsonNode value) {
        if (value.isObject()) {
            return value.propertyStream()
                    .map(member -> quoted(member.getKey()) + ":" + json(member.getValue()))
                    .collect(Collectors.joining(",", "{", "}"));
        } else if (value.isArray()) {
            return value.valueStream().map(TerminalText::json).collect(Collectors.joining(",", "[", "]"));
        }
        boolean bare =
                value.isBoolean() || value.isNull() || (value.isNumber() && Double.isFinite(value.doubleValue()));
        return bare ? text(value) : quoted(value.asText());
    }

    /** A row of RFC 4180, in which an apostrophe keeps text from being a formula. */
    static String csv(Stream<String> cells) {
        return cells.map(Messages::printable)
                .map(cell -> NUMBER.matcher(cell).matches()
                        ? cell
                        : FORMULA.matcher(cell).replaceAll("$1'"))
                .map(cell -> cell.contains(",") || cell.contains("\"") ? '"' + cell.replace("\"", "\"\"") + '"' : cell)
                .collect(Collectors.joining(","));
    }

    /** Rows of equal length, in columns. */
    static List<String> table(List<List<String>> rows) {
        int[] widths = IntStream.range(0, rows.isEmpty() ? 0 : rows.get(0).size())
                .map(column -> rows.stream()
                        .mapToInt(row ->
                                Math.min(MAX_COLUMN_WIDTH, row.get(column).length()))
                        .reduce(1, Math::max))
                .toArray();
        return rows.stream()
                .map(row -> IntStream.range(0, widths.length)
                        .mapToObj(
                                column -> ("%-" + widths[column] + "s").formatted(Messages.printable(row.get(column))))
                        .collect(Collectors.joining("  "))
                        .stripTrailing())
                .toList();
    }

    private static String quoted(String text) {
        StringBuilder out = new StringBuilder("\"");
        text.chars()
                .forEach(c -> out.append(
                        c < ' ' || c > '~' ? "\\u%04x".formatted(c) : (c == '"' || c == '\\' ? "\\" : "") + (char) c));
        return out.append('"').toString();
    }
}
