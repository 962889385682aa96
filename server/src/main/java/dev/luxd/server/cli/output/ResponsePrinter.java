package dev.luxd.server.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.text.Messages;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that say how answers are printed, and the printing. */
public final class ResponsePrinter {
    private static final DateTimeFormatter TIME_OF_DAY =
            DateTimeFormatter.ofPattern("HH:mm:ss.SSS").withZone(ZoneId.systemDefault());
    private static final DateTimeFormatter DATE_AND_TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS").withZone(ZoneId.systemDefault());
    private static final List<String> LINK_COLUMNS = List.of("uri", "rt", "if", "ct", "obs", "title");

    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(names = "--json", description = "Print JSON, an answer to a line.")
    boolean json;

    @Option(names = "--csv", description = "Print comma-separated values under a header.")
    boolean csv;

    @Option(names = "--fields", paramLabel = "NAME", split = ",", description = "Print only these, in this order.")
    List<String> fields = new ArrayList<>();

    private final Set<String> columns = new LinkedHashSet<>();
    private boolean fieldsChecked;

    /** To be called before anything is sent. */
    public void check() {
        if (json && csv) {
            throw new ParameterException(spec.commandLine(), "Give either --json or --csv.");
        }
    }

    /** A single answer: for people, a field to a line. */
    public void print(CoapUri source, ClientResponse response) {
        if (response.format() == Resource.LINK_FORMAT) {
            printLinks(rows(source, response));
            return;
        }
        ResponseFields values = selectFields(ResponseFields.of(response.format(), response.body()));
        if (json || csv) {
            printRecord(values);
        } else if (values.names().equals(List.of(ResponseFields.VALUE))) {
            JsonNode value = values.fields().path(ResponseFields.VALUE);
            (value.isTextual()
                            ? value.asText().replace('\t', ' ').lines().map(Messages::printable)
                            : Stream.of(withUnit(values, ResponseFields.VALUE)))
                    .forEach(this::println);
        } else {
            TerminalText.table(values.names().stream()
                            .map(name -> List.of(name, withUnit(values, name)))
                            .toList())
                    .forEach(this::println);
        }
    }

    /** One of many answers, on one line. False if nobody reads them any more. */
    public boolean printNotification(ClientResponse response) {
        ResponseFields all =
                ResponseFields.of(response.format(), response.body()).withDefaultTime(Instant.now());
        ResponseFields values = selectFields(all);
        if (json || csv) {
            printRecord(values);
        } else {
            // A frame's channels would fill several lines. They are left out, unless they are all that the chip gives.
            boolean brief = fields.isEmpty()
                    && all.fields().has("saturated")
                    && !all.names().get(0).startsWith("counts_");
            println(values.names().stream()
                    .filter(name ->
                            !(name.equals(ResponseFields.TIME) && all.time().isPresent())
                                    && !(brief && name.matches("(counts|gain).*")))
                    .map(name -> (name.equals(ResponseFields.VALUE) ? "" : Messages.printable(name) + " ")
                            + withUnit(values, name))
                    .collect(Collectors.joining(
                            "  ", TIME_OF_DAY.format(all.time().orElseGet(Instant::now)) + "  ", "")));
        }
        return !spec.commandLine().getOut().checkError();
    }

    /** The links of an answer, for {@link #printLinks}. */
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

    public void printLinks(List<ResponseFields> rows) {
        List<String> names = fields.isEmpty() ? LINK_COLUMNS : fields;
        if (json) {
            ArrayNode list = JsonNodeFactory.instance.arrayNode();
            rows.forEach(row -> list.add((fields.isEmpty() ? row : row.only(fields)).fields()));
            println(TerminalText.json(list));
            return;
        }
        List<List<String>> table = new ArrayList<>(List.of(
                csv
                        ? names
                        : names.stream()
                                .map(name -> name.toUpperCase(Locale.ROOT))
                                .toList()));
        rows.forEach(row -> table.add(names.stream()
                .map(name -> TerminalText.text(row.fields().path(name)))
                .toList()));
        (csv ? table.stream().map(row -> TerminalText.csv(row.stream())).toList() : TerminalText.table(table))
                .forEach(this::println);
    }

    /** A field that is asked for may be absent because it was not measured, so that is no error. */
    private ResponseFields selectFields(ResponseFields values) {
        if (!fieldsChecked) {
            fields.stream()
                    .filter(name -> !values.fields().has(name))
                    .forEach(name -> spec.commandLine()
                            .getErr()
                            .println("warning: the answer has no " + Messages.quote(name) + ", but "
                                    + Messages.printable(String.join(", ", values.names()))));
        }
        fieldsChecked = true;
        return fields.isEmpty() ? values : values.only(fields);
    }

    /** Columns are only ever added, at the end and under a new header, so that no value is lost or out of place. */
    private void printRecord(ResponseFields values) {
        if (json) {
            println(TerminalText.json(values.fields()));
            return;
        }
        boolean timed =
                fields.isEmpty() && values.fields().has(ResponseFields.TIME) && columns.add(ResponseFields.TIME);
        if (columns.addAll(fields.isEmpty() ? values.names() : fields) || timed) {
            println(TerminalText.csv(columns.stream()));
        }
        println(TerminalText.csv(
                columns.stream().map(name -> TerminalText.text(values.fields().path(name)))));
    }

    private static String withUnit(ResponseFields values, String name) {
        if (name.equals(ResponseFields.TIME) && values.time().isPresent()) {
            return DATE_AND_TIME.format(values.time().get());
        }
        String unit = values.units().getOrDefault(name, "");
        // Counts and ratios read better bare.
        return TerminalText.text(values.fields().path(name))
                + (unit.matches("|/|count") ? "" : " " + Messages.printable(unit));
    }

    private void println(String line) {
        spec.commandLine().getOut().println(line);
    }
}
