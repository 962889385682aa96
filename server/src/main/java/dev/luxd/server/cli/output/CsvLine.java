package dev.luxd.server.cli.output;

import dev.luxd.server.text.Messages;
import java.util.Collection;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Formats a row of CSV (RFC 4180) in which a spreadsheet finds no formula. */
public final class CsvLine {
    /** Where a spreadsheet would start a formula. In many locales it also starts a cell after a semicolon. */
    private static final Pattern FORMULA = Pattern.compile("(^|;)(?=[\\p{Z}\"]*+[-=+@＝＋－＠])");

    private static final Pattern NUMBER = Pattern.compile("-?\\d++(\\.\\d++)?");

    private CsvLine() {}

    public static String of(Collection<String> cells) {
        return cells.stream()
                .map(Messages::printable)
                .map(CsvLine::escapeFormulas)
                .map(CsvLine::quoteIfNeeded)
                .collect(Collectors.joining(","));
    }

    /** A leading apostrophe makes a spreadsheet take the cell as text. Negative numbers stay numbers. */
    private static String escapeFormulas(String cell) {
        return NUMBER.matcher(cell).matches() ? cell : FORMULA.matcher(cell).replaceAll("$1'");
    }

    private static String quoteIfNeeded(String cell) {
        return cell.contains(",") || cell.contains("\"") ? '"' + cell.replace("\"", "\"\"") + '"' : cell;
    }
}
