package dev.luxd.sensors.samplefile;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The first lines of a file, split at the delimiter that gives the most rows with numbers in the same columns. */
final class CsvTable {
    /** A line feed never occurs in a line, so it stands for a single column, which may have decimal commas. */
    private static final String DELIMITERS = ";\t|,\n ";

    /** What stands in place of a number that an instrument or a spreadsheet could not give. */
    static final Pattern BAD_VALUE =
            Pattern.compile("(?i)|[-+]?(nan|inf|infinity|\u221E)|n/?a|null|#\\S+[!?A]|.*\\d[.,]\\d+");

    /** A name with a number, such as "Interval 0.5", which a single column has in one cell. */
    private static final Pattern SETTING = Pattern.compile("\\p{L}{2}.*\\d");

    private final char delimiter;
    private final List<List<String>> rows;
    private final List<Integer> columns;
    private final long matchingRows;
    private final List<List<String>> data;

    private CsvTable(List<String> lines, char delimiter) {
        this.delimiter = delimiter;
        rows = lines.stream().map(line -> CsvCells.split(line, delimiter)).toList();
        Map.Entry<List<Integer>, Long> commonest = rows.stream()
                .map(CsvTable::numericColumns)
                .filter(numeric -> !numeric.isEmpty())
                .collect(Collectors.groupingBy(Function.identity(), LinkedHashMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .max(Map.Entry.comparingByValue())
                .orElse(Map.entry(List.of(), 0L));
        columns = commonest.getKey();
        matchingRows = commonest.getValue();
        // Where the rows are ",0.25", the setting "Length,1000" has a number in the same place.
        boolean namesAreSettings = columns.size() == 1
                && 2 * rows.stream().filter(CsvTable::startsWithWord).count() < matchingRows;
        data = rows.stream()
                .filter(row -> !columns.isEmpty() && numericColumns(row).containsAll(columns))
                .filter(row -> !(namesAreSettings && startsWithWord(row)))
                .toList();
    }

    static CsvTable of(List<String> lines) {
        List<CsvTable> tables = DELIMITERS
                .chars()
                .mapToObj(delimiter -> new CsvTable(lines, (char) delimiter))
                .filter(CsvTable::isPlausible)
                .toList();
        long most = tables.stream().mapToLong(table -> table.matchingRows).max().orElseThrow();
        // A header or a bad row may fit the wrong delimiter, so a few rows more do not decide.
        return tables.stream()
                .filter(table -> table.matchingRows >= 0.9 * most)
                .min(Comparator.comparingLong(CsvTable::textCellsPerRow)
                        .thenComparingInt(table -> -table.columns.size())
                        .thenComparingLong(table -> -table.matchingRows))
                .orElseThrow();
    }

    private static List<Integer> numericColumns(List<String> row) {
        return IntStream.range(0, row.size())
                .filter(i -> !Double.isNaN(CsvCells.number(row.get(i))))
                .boxed()
                .toList();
    }

    private static boolean startsWithWord(List<String> row) {
        String first = CsvCells.at(row, 0);
        return !first.isEmpty() && Character.isLetter(first.charAt(0));
    }

    private boolean isPlausible() {
        return delimiter == '\n' || (data.stream().anyMatch(row -> row.size() > 1) && !splitsDecimalCommas());
    }

    /** Whether this cuts a single column of numbers such as 0,51 at their decimal commas. */
    private boolean splitsDecimalCommas() {
        if (delimiter != ',' || !columns.equals(List.of(0, 1))) {
            return false;
        }
        double[] first = column(0);
        boolean hasTwoTitles = headerRows() > 0 && isTwoWords(rows.get(headerRows() - 1));
        return !hasTwoTitles
                && IntStream.range(1, first.length).anyMatch(i -> first[i] <= first[i - 1])
                && data.stream().allMatch(row -> !Double.isNaN(CsvCells.number(String.join(",", row))));
    }

    private static boolean isTwoWords(List<String> row) {
        return row.size() == 2 && row.stream().allMatch(cell -> cell.matches("\\p{L}[^:=]*"));
    }

    /** The cells in a typical row of data that are neither empty nor numbers. */
    private long textCellsPerRow() {
        long count = data.stream()
                .flatMap(List::stream)
                .filter(cell -> !cell.isEmpty() && Double.isNaN(CsvCells.number(cell)))
                .count();
        return Math.round((double) count / Math.max(1, data.size()));
    }

    char delimiter() {
        return delimiter;
    }

    /** The rows that have a number in each of {@link #columns}. */
    List<List<String>> data() {
        return data;
    }

    /** The columns that hold numbers. */
    List<Integer> columns() {
        return columns;
    }

    double[] column(int index) {
        return data.stream()
                .mapToDouble(row -> CsvCells.number(CsvCells.at(row, index)))
                .toArray();
    }

    /** The number of lines above the data. */
    int headerRows() {
        int count = rows.indexOf(data.get(0));
        while (count > 0 && isBrokenData(rows.get(count - 1))) {
            count--;
        }
        return count;
    }

    /** Distinguishes a first row with a bad value from a header such as {@code Length,14000}. */
    private boolean isBrokenData(List<String> row) {
        List<Integer> numbers = numericColumns(row);
        if (startsWithWord(row) && columns.get(0) > 0) {
            return false;
        }
        String first = CsvCells.at(row, columns.get(0));
        boolean isSetting = columns.size() == 1
                && !first.startsWith("#")
                && SETTING.matcher(first).find();
        boolean badValue = !isSetting && BAD_VALUE.matcher(first).matches();
        return numbers.contains(columns.get(0))
                || (badValue && numbers.containsAll(columns.subList(1, columns.size())));
    }
}
