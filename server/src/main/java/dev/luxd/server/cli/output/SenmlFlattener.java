package dev.luxd.server.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Turns a SenML pack (RFC 8428) into fields for display. Unlike the server's reader it reports no errors, and it omits
 * a base name that all records share.
 */
final class SenmlFlattener {
    /** Jackson gives CBOR's integer keys as their digits. */
    private static final Map<String, String> CBOR_LABELS = Map.of(
            "-2", "bn", "-3", "bt", "-4", "bu", "-5", "bv", "0", "n", "1", "u", "2", "v", "3", "vs", "4", "vb", "6",
            "t");

    private static final Pattern INDEXED_NAME = Pattern.compile("(.+)/(\\d+)");

    private final ObjectNode fields = JsonNodeFactory.instance.objectNode();
    private final Map<String, String> units = new HashMap<>();
    private final Set<Double> times = new HashSet<>();

    /** The current record, with the base fields that it inherits from earlier ones. */
    private final ObjectNode record = fields.objectNode();

    private SenmlFlattener() {}

    /** Returns empty if the pack does not fit into fields, such as when it has several times or repeats a name. */
    static Optional<ResponseFields> flatten(JsonNode pack) {
        SenmlFlattener flattener = new SenmlFlattener();
        boolean singleBaseName = pack.valueStream().skip(1).noneMatch(record -> record.has("bn") || record.has("-2"));
        if (!pack.isArray()
                || !pack.valueStream().allMatch(record -> flattener.addRecord(record, singleBaseName))
                || flattener.times.size() > 1) {
            return Optional.empty();
        }
        flattener.times.stream()
                .filter(time -> time >= ResponseFields.EARLIEST_TIME)
                .forEach(time -> flattener.fields.putIfAbsent(ResponseFields.TIME, flattener.fields.numberNode(time)));
        return Optional.of(new ResponseFields(flattener.fields, flattener.units));
    }

    private boolean addRecord(JsonNode given, boolean singleBaseName) {
        record.retain("bn", "bt", "bu", "bv");
        given.forEachEntry((label, value) -> record.set(CBOR_LABELS.getOrDefault(label, label), value));
        String label =
                Stream.of("v", "vs", "vb").filter(record::has).findFirst().orElse("");
        if (label.isEmpty()) {
            return given.isObject()
                    && record.propertyStream()
                            .allMatch(member -> member.getKey().startsWith("b"));
        }
        JsonNode value = label.equals("v") && record.has("bv")
                ? fields.numberNode(
                        record.path("bv").doubleValue() + record.path("v").doubleValue())
                : record.path(label);
        times.add(record.path("bt").doubleValue() + record.path("t").doubleValue());
        String ownName = record.path("n").asText();
        return addField(
                singleBaseName && !ownName.isEmpty()
                        ? ownName
                        : record.path("bn").asText() + ownName,
                value,
                record.path(record.has("u") ? "u" : "bu").asText());
    }

    /** Collects {@code level/0}, {@code level/1} and so on in one array. Returns false for a duplicate name. */
    private boolean addField(String name, JsonNode value, String unit) {
        Matcher indexed = INDEXED_NAME.matcher(name);
        if (indexed.matches()) {
            JsonNode list = fields.path(indexed.group(1));
            if ((list.isArray() || list.isMissingNode()) && indexed.group(2).equals("" + list.size())) {
                units.put(indexed.group(1), unit);
                (list instanceof ArrayNode points ? points : fields.putArray(indexed.group(1))).add(value);
                return true;
            }
        }
        units.put(name, unit);
        return fields.replace(name, value) == null;
    }
}
