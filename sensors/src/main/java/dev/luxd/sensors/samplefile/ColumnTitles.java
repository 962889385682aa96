package dev.luxd.sensors.samplefile;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The titles above the columns of a table, each joined with its unit if that has a line of its own. */
final class ColumnTitles {
    private static final Pattern COMMENT_MARK = Pattern.compile("^\\s*(#+|%+|//|; )\\s*");
    private static final String UNITS = "[mu\u00B5\u03BC\uFFFDn]?(s|secs?|seconds?|v|volts?|a|amps?|amperes?)|lx|lux";
    private static final Pattern UNIT = Pattern.compile("(?i)[(\\[].*|sequence|" + UNITS);

    /** Where titles are split at blanks, these words belong to the title before them. */
    private static final Pattern CONTINUATION = Pattern.compile("(?i)[(\\[/].*|[^(\\[]*[)\\]]|in|\\d+|[B-D]|" + UNITS);

    /** A setting such as {@code Interval:2ns} is no title. */
    private static final Pattern SETTING = Pattern.compile(".*[:=]\\s*[-+]?\\d.*");

    /** In the layout of Tektronix, each channel has "Source,CH1" this many cells to the left of its values. */
    private static final int SOURCE_OFFSET = 4;

    private final CsvTable table;
    private final List<String> names;
    private final List<String> units;

    ColumnTitles(List<String> header, CsvTable table) {
        this.table = table;
        List<List<String>> lines = header.stream()
                .map(this::split)
                .filter(cells -> !cells.isEmpty())
                .toList();
        List<String> last = lines.isEmpty() ? List.of() : lines.get(lines.size() - 1);
        boolean lastHasUnits = lines.size() > 1
                && table.columns().stream()
                        .map(column -> CsvCells.at(last, column))
                        .allMatch(cell -> cell.isEmpty() || UNIT.matcher(cell).matches());
        names = lastHasUnits ? lines.get(lines.size() - 2) : last;
        units = lastHasUnits ? last : List.of();
    }

    /** The titles in a line; none if it has too few cells or is a setting. */
    private List<String> split(String line) {
        String text = COMMENT_MARK.matcher(line).replaceFirst("").replaceFirst("(?i)^columns?\\s*:", "");
        int needed = table.columns().get(table.columns().size() - 1) + 1;
        List<String> atBlanks = splitAtBlanks(text, needed);
        // A comment need not use the delimiter of the rows.
        return Stream.of(
                        table.delimiter() == ' ' ? List.<String>of() : CsvCells.split(text, table.delimiter()),
                        CsvCells.split(text, '\t'),
                        CsvCells.split(text, ','),
                        atBlanks.size() == needed || table.delimiter() == ' ' ? atBlanks : List.<String>of())
                .filter(cells -> cells.size() >= needed)
                .findFirst()
                .filter(cells -> table.columns().stream()
                        .noneMatch(column -> SETTING.matcher(cells.get(column)).matches()))
                .orElse(List.of());
    }

    private static List<String> splitAtBlanks(String text, int needed) {
        List<String> words = CsvCells.split(text, ' ');
        List<String> wide = List.of(text.strip().split("\\s{2,}"));
        if (wide.size() == needed) {
            return wide;
        }
        List<String> joined = new ArrayList<>();
        for (String word : words) {
            if (!joined.isEmpty() && CONTINUATION.matcher(word).matches()) {
                joined.set(joined.size() - 1, joined.get(joined.size() - 1) + " " + word);
            } else {
                joined.add(word);
            }
        }
        if (joined.size() < needed) {
            return words;
        }
        // "Elapsed time (ms) Light level (V)": each title ends with its unit.
        List<String> byUnits = List.of(text.strip().split("(?<=[)\\]])\\s+"));
        return joined.size() > needed && byUnits.size() == needed ? byUnits : joined;
    }

    /** A column's title; empty if it has none. */
    String of(int column) {
        if (column >= SOURCE_OFFSET) {
            for (List<String> row : table.data()) {
                if (row.get(column - SOURCE_OFFSET).equals("Source")) {
                    return row.get(column - SOURCE_OFFSET + 1);
                }
            }
        }
        String name = CsvCells.at(names, column);
        String unit = CsvCells.at(units, column);
        if (name.isEmpty() || unit.isEmpty()) {
            return name + unit;
        }
        return name + " " + (unit.matches("[(\\[].*") ? unit : "(" + unit + ")");
    }
}
