package dev.luxd.server.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.format.Document;
import java.io.IOException;
import java.time.Instant;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The body of a response as named values. The text comes from any server, so it must be escaped for printing.
 *
 * @param fields the values by name; a body without names becomes the single field {@link #VALUE}
 * @param units the SenML unit of each field that has one
 */
public record ResponseFields(ObjectNode fields, Map<String, String> units) {
    static final String VALUE = "value";
    static final String TIME = "time";

    private static final double MAX_PLAUSIBLE_TIME = 1e11;
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final ObjectMapper CBOR = new ObjectMapper(new CBORFactory());

    /** Decodes a body. One that is malformed for its Content-Format is taken as text, or as hex if it is binary. */
    public static ResponseFields of(int format, byte[] body) {
        ContentFormat known = ContentFormat.of(format).orElse(ContentFormat.TEXT);
        if (known == ContentFormat.TEXT || body.length == 0) {
            return ofText(body);
        }
        try {
            JsonNode tree = (known.isBinary() ? CBOR : JSON)
                    .reader(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readTree(body);
            return known.isSenml() ? SenmlFlattener.flatten(tree, known).orElseGet(() -> ofTree(tree)) : ofTree(tree);
        } catch (IOException malformed) {
            return ofText(body);
        }
    }

    /** When the values were measured, if the server says so. */
    public Optional<Instant> time() {
        double seconds = fields.path(TIME).doubleValue();
        return seconds >= Document.MIN_ABSOLUTE_TIME && seconds < MAX_PLAUSIBLE_TIME
                ? Optional.of(Instant.ofEpochMilli(Math.round(seconds * 1000)))
                : Optional.empty();
    }

    /** Adds the time of arrival if the response has no time field. */
    ResponseFields withDefaultTime(Instant arrival) {
        return fields.has(TIME)
                ? this
                : new ResponseFields(fields.deepCopy().put(TIME, arrival.toEpochMilli() / 1000.0), units);
    }

    List<String> names() {
        return fields.properties().stream().map(Map.Entry::getKey).toList();
    }

    /** The named fields in the given order. Names that the response lacks are skipped. */
    ResponseFields only(List<String> names) {
        ObjectNode selected = fields.objectNode();
        names.stream().filter(fields::has).forEach(name -> selected.set(name, fields.get(name)));
        return new ResponseFields(selected, units);
    }

    /** The SenML unit of a field, or the empty string. */
    String unit(String name) {
        return units.getOrDefault(name, "");
    }

    /** The text of each named field, which is empty where the field is missing. */
    List<String> cells(Collection<String> names) {
        return names.stream().map(name -> TerminalText.of(fields.path(name))).toList();
    }

    private static ResponseFields ofTree(JsonNode tree) {
        return tree instanceof ObjectNode object ? new ResponseFields(object, Map.of()) : ofSingleValue(tree);
    }

    private static ResponseFields ofText(byte[] body) {
        String text = new String(body, UTF_8);
        if (text.indexOf('\uFFFD') >= 0 || text.indexOf(0) >= 0) {
            return ofSingleValue(new TextNode(HexFormat.of().formatHex(body)));
        }
        return body.length == 0
                ? new ResponseFields(JsonNodeFactory.instance.objectNode(), Map.of())
                : ofSingleValue(new TextNode(text.stripTrailing()));
    }

    private static ResponseFields ofSingleValue(JsonNode value) {
        return new ResponseFields(JsonNodeFactory.instance.objectNode().set(VALUE, value), Map.of());
    }
}
