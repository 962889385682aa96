package dev.luxd.server.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.text.Messages;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Prints the values in responses and notifications as text, CSV or JSON. */
public final class ResponsePrinter {
    private static final DateTimeFormatter TIME_OF_DAY =
            DateTimeFormatter.ofPattern("HH:mm:ss.SSS").withZone(ZoneId.systemDefault());
    private static final DateTimeFormatter DATE_AND_TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS").withZone(ZoneId.systemDefault());

    /** The SenML units of counts and of factors such as gains. Text output shows these numbers without a unit. */
    private static final Set<String> DIMENSIONLESS_UNITS = Set.of(Unit.COUNT.symbol(), Unit.FACTOR.symbol());

    /** The field that says why there is no value. */
    private static final String ERROR = "error";

    private static final int MAX_DISTINCT_NOTES = 64;

    private final OutputStyle style;
    private final List<String> selectedFields;
    private final PrintWriter out;
    private final PrintWriter err;
    private final Set<String> csvColumns = new LinkedHashSet<>();
    private final Set<String> printedNotes = new HashSet<>();
    private boolean selectionChecked;

    ResponsePrinter(OutputStyle style, List<String> selectedFields, PrintWriter out, PrintWriter err) {
        this.style = style;
        this.selectedFields = selectedFields;
        this.out = out;
        this.err = err;
    }

    /** Prints a single response. As text, each field gets a line. */
    public void print(CoapUri source, ClientResponse response) {
        if (response.format() == Resource.LINK_FORMAT) {
            new LinkPrinter(style, selectedFields, out).print(LinkPrinter.rows(source, response));
            return;
        }
        ResponseFields all = ResponseFields.of(response.format(), response.body());
        switch (style) {
            case JSON -> out.println(JsonLine.of(select(all).fields()));
            case CSV -> PlotRows.of(all).forEach(row -> printCsv(select(row)));
            case TEXT -> textLines(select(all)).forEach(out::println);
        }
        List<String> notes = ReadingNotes.of(all);
        if (style == OutputStyle.TEXT && selectedFields.isEmpty() && !notes.isEmpty()) {
            out.println();
            notes.forEach(out::println);
        } else {
            printNewNotes(all);
        }
    }

    /** Prints a notification on one line. Returns false if the output cannot be written. */
    public boolean printNotification(ResponseFields notification) {
        ResponseFields all = notification.withDefaultTime(Instant.now());
        ResponseFields values = select(all);
        switch (style) {
            case JSON -> out.println(JsonLine.of(values.fields()));
            case CSV -> printCsv(values);
            case TEXT ->
                out.println(notificationLine(all, selectedFields.isEmpty() ? summaryNames(all) : values.names()));
        }
        printNewNotes(all);
        return !out.checkError();
    }

    /** For text whose lines a script may be reading: each note goes to standard error, once. */
    private void printNewNotes(ResponseFields all) {
        if (style != OutputStyle.TEXT) {
            return;
        }
        for (String note : ReadingNotes.of(all)) {
            if (printedNotes.size() < MAX_DISTINCT_NOTES && printedNotes.add(note)) {
                err.println("note: " + note);
            }
        }
    }

    /** Marks in a stream of notifications that values have stopped. It never changes the columns of CSV. */
    public void printGap(String reason) {
        ResponseFields gap = new ResponseFields(
                        JsonNodeFactory.instance.objectNode().put(ERROR, reason), Map.of())
                .withDefaultTime(Instant.now());
        if (style == OutputStyle.JSON) {
            out.println(JsonLine.of(gap.fields()));
        } else if (style == OutputStyle.TEXT) {
            out.println(notificationLine(gap, List.of(ERROR)));
        } else if (!selectedFields.isEmpty()) {
            printCsv(gap);
        } else if (!csvColumns.isEmpty()) {
            printCsv(gap.only(List.of(ResponseFields.TIME)));
        }
    }

    /**
     * The fields that a notification shows by default. The counts and gains of a light reading would fill several
     * lines, so they are left out, unless the chip's primary (first) reading is itself a count.
     */
    private static List<String> summaryNames(ResponseFields values) {
        List<String> names = values.names();
        boolean isLightReading = names.contains(Field.SATURATED.name());
        if (!isLightReading || values.unit(names.get(0)).equals(Unit.COUNT.symbol())) {
            return names;
        }
        return names.stream()
                .filter(name -> !DIMENSIONLESS_UNITS.contains(values.unit(name)))
                .toList();
    }

    /** A selected field may be absent because it was not measured, so that is a warning, given once. */
    private ResponseFields select(ResponseFields values) {
        if (!selectionChecked) {
            selectedFields.stream()
                    .filter(name -> !values.fields().has(name) && !name.equals(ERROR))
                    .forEach(name -> err.println("warning: the answer has no " + Messages.quote(name) + ", but "
                            + Messages.printable(String.join(", ", values.names()))));
        }
        selectionChecked = true;
        return selectedFields.isEmpty() ? values : values.only(selectedFields);
    }

    /** A field that first appears in a later row gets a column at the end, and the header is printed again. */
    private void printCsv(ResponseFields values) {
        int columnsBefore = csvColumns.size();
        if (selectedFields.isEmpty() && values.fields().has(ResponseFields.TIME)) {
            csvColumns.add(ResponseFields.TIME);
        }
        csvColumns.addAll(selectedFields.isEmpty() ? values.names() : selectedFields);
        if (csvColumns.size() > columnsBefore) {
            out.println(CsvLine.of(csvColumns));
        }
        out.println(CsvLine.of(values.cells(csvColumns)));
    }

    private static List<String> textLines(ResponseFields values) {
        if (!values.names().equals(List.of(ResponseFields.VALUE))) {
            return TerminalText.table(values.names().stream()
                    .map(name -> List.of(name, withUnit(values, name)))
                    .toList());
        }
        JsonNode value = values.fields().path(ResponseFields.VALUE);
        return value.isTextual()
                ? value.asText()
                        .replace('\t', ' ')
                        .lines()
                        .map(Messages::printable)
                        .toList()
                : List.of(withUnit(values, ResponseFields.VALUE));
    }

    /** The line starts with the time of day, so a valid time field is not repeated. */
    private static String notificationLine(ResponseFields values, List<String> names) {
        String timeOfDay = TIME_OF_DAY.format(values.time().orElseGet(Instant::now));
        return names.stream()
                .filter(name -> !isValidTime(values, name))
                .map(name -> label(name) + withUnit(values, name))
                .collect(Collectors.joining("  ", timeOfDay + "  ", ""));
    }

    private static String label(String name) {
        return name.equals(ResponseFields.VALUE) ? "" : Messages.printable(name) + " ";
    }

    private static String withUnit(ResponseFields values, String name) {
        if (isValidTime(values, name)) {
            return DATE_AND_TIME.format(values.time().orElseThrow());
        }
        String text = TerminalText.of(values.fields().path(name));
        String unit = values.unit(name);
        return unit.isEmpty() || DIMENSIONLESS_UNITS.contains(unit) ? text : text + " " + Messages.printable(unit);
    }

    private static boolean isValidTime(ResponseFields values, String name) {
        return name.equals(ResponseFields.TIME) && values.time().isPresent();
    }
}
