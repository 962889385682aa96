package dev.luxd.server.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.server.text.Messages;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Formats values and tables as text that has no control characters for a terminal to act on. */
public final class TerminalText {
    private static final int MAX_COLUMN_WIDTH = 80;

    private TerminalText() {}

    /** A value on one line; empty if it is missing. An array of plain values is joined with spaces. */
    static String of(JsonNode value) {
        if (value.isArray() && value.valueStream().allMatch(JsonNode::isValueNode)) {
            return value.valueStream().map(TerminalText::of).collect(Collectors.joining(" "));
        } else if (value.isFloatingPointNumber() && Double.isFinite(value.doubleValue())) {
            return JsonLine.plainDecimal(value.asText());
        }
        return value.isContainerNode() ? JsonLine.of(value) : Messages.printable(value.asText());
    }

    /** Aligns rows, which must all have the same number of cells, in columns. */
    public static List<String> table(List<List<String>> rows) {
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
}
