package dev.luxd.server.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Prints the answer of {@code /history}, which has an array for each column, as a table, as CSV or as JSON. */
public final class SeriesPrinter {
    private static final String LOWER_BOUND = "lower_bound";
    private static final String PPFD_ERROR = "ppfd_error";
    private static final String SIMULATED = "simulated";
    private static final Set<String> TOTALS = Set.of("lux_hours", "dli");
    private static final DateTimeFormatter DATE_AND_TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss");

    private final OutputStyle style;
    private final PrintWriter out;

    SeriesPrinter(OutputStyle style, PrintWriter out) {
        this.style = style;
        this.out = out;
    }

    /**
     * Prints a row for each point.
     *
     * @param byDay whether the points are days, which need no time of day
     * @throws IOException if this is no series
     */
    public void print(ObjectNode series, boolean byDay) throws IOException {
        List<String> columns = series.propertyStream()
                .filter(member ->
                        member.getValue().isArray() && !member.getKey().equals(ResponseFields.TIME))
                .map(Map.Entry::getKey)
                .toList();
        List<String> lines = switch (style) {
            case JSON -> List.of(JsonLine.of(series));
            case CSV -> csv(series, columns, times(series, byDay, DateTimeFormatter.ISO_OFFSET_DATE_TIME));
            case TEXT -> table(series, columns, times(series, byDay, DATE_AND_TIME));
        };
        lines.forEach(out::println);
    }

    /** In the server's time zone, since that is where its days begin. */
    private static List<String> times(ObjectNode series, boolean byDay, DateTimeFormatter withTimeOfDay)
            throws IOException {
        try {
            DateTimeFormatter format = (byDay ? DateTimeFormatter.ISO_LOCAL_DATE : withTimeOfDay)
                    .withZone(ZoneId.of(series.path("timezone").asText()));
            return series.path(ResponseFields.TIME)
                    .valueStream()
                    .map(time -> format.format(Instant.ofEpochSecond(time.asLong())))
                    .toList();
        } catch (DateTimeException e) {
            throw new IOException("the answer is not a history with a known time zone: " + Messages.why(e), e);
        }
    }

    private static List<String> csv(ObjectNode series, List<String> columns, List<String> times) {
        boolean simulated = series.path(SIMULATED).asBoolean();
        List<String> lines = new ArrayList<>();
        lines.add(CsvLine.of(row(ResponseFields.TIME, columns, name -> name)) + (simulated ? "," + SIMULATED : ""));
        for (int i = 0; i < times.size(); i++) {
            int point = i;
            lines.add(CsvLine.of(row(times.get(i), columns, name -> cell(series, name, point)))
                    + (simulated ? ",true" : ""));
        }
        return lines;
    }

    /** The columns that only qualify others become marks and notes. */
    private static List<String> table(ObjectNode series, List<String> allColumns, List<String> times) {
        List<String> columns = allColumns.stream()
                .filter(name -> !name.equals(LOWER_BOUND) && !name.equals(PPFD_ERROR))
                .toList();
        List<List<String>> rows = new ArrayList<>();
        rows.add(row(ResponseFields.TIME, columns, name -> heading(series, name)));
        for (int i = 0; i < times.size(); i++) {
            int point = i;
            rows.add(row(times.get(i), columns, name -> markedCell(series, name, point)));
        }
        List<String> lines = new ArrayList<>(TerminalText.table(rows));
        lines.add("");
        lines.add("Times are in " + Messages.printable(series.path("timezone").asText()) + ".");
        if (rows.stream().flatMap(List::stream).anyMatch(cell -> cell.startsWith(">="))) {
            lines.add("A total with >= is a lower bound: there were gaps or saturation.");
        }
        if (columns.contains("dli") || columns.contains("ppfd")) {
            JsonNode error = series.path(PPFD_ERROR).path(0);
            lines.add("PPFD and DLI are estimates from lux"
                    + (error.isNumber()
                            ? ", within " + Math.round(100 * error.asDouble()) + " % and the sensor's own error."
                            : "."));
        }
        if (series.path(SIMULATED).asBoolean()) {
            lines.add("The sensor is simulated.");
        }
        return lines;
    }

    private static String heading(ObjectNode series, String name) {
        String unit = series.path("units").path(name).asText();
        return unit.isEmpty() || unit.equals(Unit.RATIO.symbol()) ? name : name + " (" + unit + ")";
    }

    private static String markedCell(ObjectNode series, String name, int point) {
        String cell = cell(series, name, point);
        if (cell.isEmpty()) {
            return "-";
        }
        return TOTALS.contains(name) && series.path(LOWER_BOUND).path(point).asBoolean() ? ">=" + cell : cell;
    }

    private static String cell(ObjectNode series, String name, int point) {
        JsonNode value = series.path(name).path(point);
        return value.isNull() ? "" : TerminalText.of(value);
    }

    private static List<String> row(String time, List<String> columns, UnaryOperator<String> cell) {
        return Stream.concat(Stream.of(time), columns.stream().map(cell)).toList();
    }
}
