package dev.luxd.server.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.CoapUri;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Prints links as a table, as CSV or as one JSON array. */
public final class LinkPrinter {
    private static final List<String> DEFAULT_COLUMNS = List.of("uri", "rt", "if", "ct", "obs", "title");

    private final OutputStyle style;
    private final List<String> selectedFields;
    private final PrintWriter out;

    LinkPrinter(OutputStyle style, List<String> selectedFields, PrintWriter out) {
        this.style = style;
        this.selectedFields = selectedFields;
        this.out = out;
    }

    /** Parses a link-format response into one row for each link, with targets resolved against its source. */
    public static List<ResponseFields> rows(CoapUri source, ClientResponse response) {
        List<ResponseFields> rows = new ArrayList<>();
        for (Link link : LinkFormat.parseTolerant(new String(response.body(), UTF_8))) {
            ObjectNode row = JsonNodeFactory.instance.objectNode().put("uri", source.resolve(link.target()));
            link.resourceTypes().forEach(row.putArray("rt")::add);
            link.interfaces().forEach(row.putArray("if")::add);
            link.contentFormats().forEach(row.putArray("ct")::add);
            row.put("obs", link.observable());
            link.title().ifPresent(title -> row.put("title", title));
            link.extensions()
                    .forEach(other ->
                            row.putIfAbsent(other.name(), row.textNode(Objects.requireNonNullElse(other.value(), ""))));
            rows.add(new ResponseFields(row, Map.of()));
        }
        return rows;
    }

    public void print(List<ResponseFields> rows) {
        List<String> columns = selectedFields.isEmpty() ? DEFAULT_COLUMNS : selectedFields;
        List<String> lines = switch (style) {
            case JSON -> List.of(JsonLine.of(toJson(rows)));
            case CSV -> cells(columns, columns, rows).stream().map(CsvLine::of).toList();
            case TEXT -> TerminalText.table(cells(upperCase(columns), columns, rows));
        };
        lines.forEach(out::println);
    }

    private ArrayNode toJson(List<ResponseFields> rows) {
        ArrayNode array = JsonNodeFactory.instance.arrayNode();
        rows.forEach(row -> array.add((selectedFields.isEmpty() ? row : row.only(selectedFields)).fields()));
        return array;
    }

    private static List<List<String>> cells(List<String> header, List<String> columns, List<ResponseFields> rows) {
        return Stream.concat(Stream.of(header), rows.stream().map(row -> row.cells(columns)))
                .toList();
    }

    private static List<String> upperCase(List<String> names) {
        return names.stream().map(name -> name.toUpperCase(Locale.ROOT)).toList();
    }
}
