package dev.luxd.sensors.flicker;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The delimiter, header, time column and light column of a recording, detected from its first lines. */
final class CsvLayout {
    /**
     * The delimiters to try. A line feed never occurs in a line, so it stands for a single column, which may have
     * decimal commas.
     */
    private static final String DELIMITERS = ";\t|,\n ";

    private static final Pattern TIME_UNIT = Pattern.compile(
            "(?i)(?<!\\p{L})(?:(?<milli>m|milli)|(?<micro>[u\u00B5\u03BC\uFFFD]|micro)|n|nano)s(?:ec(?:ond)?s?)?(?![\\p{L}/])");

    private static final Pattern TIME_TITLE = Pattern.compile("(?i)time|zeit|temps|tiempo|second|^t(?!\\p{L})");

    private static final Pattern BAD_VALUE =
            Pattern.compile("(?i)|[-+]?(nan|inf|infinity)|n/?a|null|#\\S+[!?A]|.*\\d[.,]\\d+");

    private final Path file;
    private final char delimiter;
    private final int headerLines;
    private final int timeColumn;
    private final int lightColumn;
    private final double timeUnitSeconds;
    private char decimalMark;

    /** The lines split at one delimiter, with the columns that then hold numbers in most rows. */
    private record Candidate(char delimiter, List<List<String>> rows, List<Integer> columns, long matchingRows) {
        static Candidate of(List<String> lines, char delimiter) {
            List<List<String>> rows =
                    lines.stream().map(line -> CsvCells.split(line, delimiter)).toList();
            return rows.stream()
                    .map(CsvLayout::numericColumns)
                    .filter(columns -> !columns.isEmpty())
                    .collect(Collectors.groupingBy(Function.identity(), LinkedHashMap::new, Collectors.counting()))
                    .entrySet()
                    .stream()
                    .max(Map.Entry.comparingByValue())
                    .map(best -> new Candidate(delimiter, rows, best.getKey(), best.getValue()))
                    .orElse(new Candidate(delimiter, rows, List.of(), 0));
        }

        boolean holdsData(List<String> row) {
            return numericColumns(row).containsAll(columns);
        }

        /** Distinguishes a first row with a bad value from a header such as {@code Length,14000}. */
        boolean isBrokenData(List<String> row) {
            List<Integer> numbers = numericColumns(row);
            boolean badValue =
                    BAD_VALUE.matcher(CsvCells.at(row, columns.get(0))).matches();
            return numbers.contains(columns.get(0))
                    || (badValue && numbers.containsAll(columns.subList(1, columns.size())));
        }

        double[] column(int index) {
            return rows.stream()
                    .filter(this::holdsData)
                    .mapToDouble(row -> CsvCells.number(row.get(index)))
                    .toArray();
        }

        /** Whether this cuts a single column of numbers such as 0,51 at their decimal commas. */
        boolean splitsDecimalCommas() {
            if (delimiter != ',' || !columns.equals(List.of(0, 1))) {
                return false;
            }
            double[] first = column(0);
            return IntStream.range(1, first.length).anyMatch(i -> first[i] <= first[i - 1])
                    && rows.stream()
                            .filter(this::holdsData)
                            .allMatch(row -> !Double.isNaN(CsvCells.number(String.join(",", row))));
        }

        boolean isPlausible() {
            return delimiter == '\n' || (hasSeveralColumns() && !splitsDecimalCommas());
        }

        boolean hasSeveralColumns() {
            return rows.stream().anyMatch(row -> row.size() > 1 && holdsData(row));
        }

        /** The cells in the rows of data that are neither empty nor numbers. */
        long textCellCount() {
            return rows.stream()
                    .filter(this::holdsData)
                    .flatMap(List::stream)
                    .filter(cell -> !cell.isEmpty() && Double.isNaN(CsvCells.number(cell)))
                    .count();
        }

        boolean isRowCounter(int index) {
            double[] values = column(index);
            return IntStream.range(0, values.length).allMatch(i -> values[i] == values[0] + i);
        }
    }

    private CsvLayout(Path file, Candidate candidate) throws RecordingException {
        this.file = file;
        delimiter = candidate.delimiter();
        List<List<String>> header = candidate.rows().stream()
                .takeWhile(row -> !candidate.holdsData(row))
                .toList();
        while (!header.isEmpty() && candidate.isBrokenData(header.get(header.size() - 1))) {
            header = header.subList(0, header.size() - 1);
        }
        headerLines = header.size();
        List<Integer> columns = new ArrayList<>(candidate.columns());
        // In "0.001,1.2 V" the only plain number is the time, which must not be mistaken for the light.
        if (columns.size() == 1
                && CsvCells.at(candidate.rows().get(headerLines), columns.get(0) + 1)
                        .matches("[-+]?\\d.*")) {
            columns.add(columns.get(0) + 1);
        }
        if (columns.size() == 3 && candidate.isRowCounter(columns.get(0))) {
            columns.remove(0);
        }
        if (columns.size() > 2) {
            throw new RecordingException(
                    file, "there are " + columns.size() + " columns of numbers; keep only the time and the light");
        }
        boolean timeComesSecond =
                columns.size() == 2 && hasTimeTitle(header, columns.get(1)) && !hasTimeTitle(header, columns.get(0));
        lightColumn = columns.remove(timeComesSecond ? 0 : columns.size() - 1);
        timeColumn = columns.isEmpty() ? -1 : columns.get(0);
        timeUnitSeconds = hasTime() ? secondsPerUnit(title(header, timeColumn)) : 1;
    }

    static CsvLayout of(Path file, List<String> lines) throws RecordingException {
        Candidate best = DELIMITERS
                .chars()
                .mapToObj(delimiter -> Candidate.of(lines, (char) delimiter))
                .filter(Candidate::isPlausible)
                .max(Comparator.comparingLong(Candidate::matchingRows)
                        .thenComparingLong(candidate -> -candidate.textCellCount()))
                .orElseThrow();
        if (best.matchingRows() == 0) {
            throw new RecordingException(
                    file, "found no rows of numbers; save the record as CSV, with the time in seconds and the light");
        }
        return new CsvLayout(file, best);
    }

    private static List<Integer> numericColumns(List<String> row) {
        return IntStream.range(0, row.size())
                .filter(i -> !Double.isNaN(CsvCells.number(row.get(i))))
                .boxed()
                .toList();
    }

    /** The cell above a column in the last header line; empty if there is no header. */
    private static String title(List<List<String>> header, int column) {
        return header.isEmpty() ? "" : CsvCells.at(header.get(header.size() - 1), column);
    }

    private static boolean hasTimeTitle(List<List<String>> header, int column) {
        return TIME_TITLE.matcher(title(header, column)).find();
    }

    private static double secondsPerUnit(String title) {
        Matcher unit = TIME_UNIT.matcher(title);
        // "Interval:2ns" is a setting of the instrument, and not a column's unit.
        if (!unit.find() || title.matches(".*\\d\\W*" + Pattern.quote(unit.group()) + ".*")) {
            return 1;
        }
        if (unit.group("milli") != null) {
            return 1e-3;
        }
        return unit.group("micro") != null ? 1e-6 : 1e-9;
    }

    int headerLines() {
        return headerLines;
    }

    boolean hasTime() {
        return timeColumn >= 0;
    }

    List<String> cells(String line) {
        return CsvCells.split(line, delimiter);
    }

    /** False for a row that begins with a word, such as a total under the table. */
    boolean isData(List<String> cells) {
        String first = CsvCells.at(cells, hasTime() ? Math.min(timeColumn, lightColumn) : lightColumn);
        return !first.isEmpty()
                && (!Character.isLetter(first.charAt(0))
                        || BAD_VALUE.matcher(first).matches());
    }

    double seconds(List<String> cells, long line) throws RecordingException {
        return timeUnitSeconds * number(CsvCells.at(cells, timeColumn), "time", line);
    }

    double light(List<String> cells, long line) throws RecordingException {
        if (!Double.isNaN(CsvCells.number(CsvCells.at(cells, Math.max(timeColumn, lightColumn) + 1)))) {
            throw new RecordingException(
                    file, line, "there are more numbers than in the other rows; keep only the time and the light");
        }
        return number(CsvCells.at(cells, lightColumn), "light", line);
    }

    private double number(String cell, String meaning, long line) throws RecordingException {
        double number = CsvCells.number(cell);
        if (Double.isNaN(number)) {
            String fault = cell.isEmpty() ? "is missing" : quote(cell) + " is not a number";
            throw new RecordingException(file, line, "the " + meaning + " " + fault + "; write one such as 0.25");
        }
        char mark = decimalMarkOf(cell);
        if (decimalMark != 0 && mark != decimalMark) {
            throw new RecordingException(
                    file,
                    line,
                    quote(cell) + " has a '" + mark + "' where earlier numbers have a '" + decimalMark
                            + "'; use one decimal mark, and no thousands separator");
        }
        decimalMark = mark;
        return number;
    }

    /** The decimal mark in this cell, or that of the earlier cells if it has none. */
    private char decimalMarkOf(String cell) {
        if (cell.indexOf(',') >= 0) {
            return ',';
        }
        return cell.indexOf('.') >= 0 ? '.' : decimalMark;
    }

    /** Quotes a user's text for a message: shortened, and with control characters replaced. */
    static String quote(String text) {
        String shown = text.length() > 40 ? text.substring(0, 40) + "..." : text;
        return '"' + shown.replaceAll("\\p{C}", " ") + '"';
    }
}
