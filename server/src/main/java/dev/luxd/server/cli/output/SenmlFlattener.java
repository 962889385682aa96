package dev.luxd.server.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.format.Document;
import dev.luxd.server.format.SenmlLabel;
import java.util.EnumMap;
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
    private static final Pattern INDEXED_NAME = Pattern.compile("(.+)/(\\d+)");

    private final ObjectNode fields = JsonNodeFactory.instance.objectNode();
    private final Map<String, String> units = new HashMap<>();
    private final Set<Double> times = new HashSet<>();

    /** The current record, with the base fields that it inherits from earlier ones. */
    private final Map<SenmlLabel, JsonNode> record = new EnumMap<>(SenmlLabel.class);

    private final ContentFormat format;

    private SenmlFlattener(ContentFormat format) {
        this.format = format;
    }

    /** Returns empty if the pack does not fit into fields, such as when it has several times or repeats a name. */
    static Optional<ResponseFields> flatten(JsonNode pack, ContentFormat format) {
        return pack.isArray() ? new SenmlFlattener(format).flattenRecords(pack) : Optional.empty();
    }

    private Optional<ResponseFields> flattenRecords(JsonNode pack) {
        boolean singleBaseName =
                pack.valueStream().skip(1).flatMap(this::labels).noneMatch(Optional.of(SenmlLabel.BN)::equals);
        if (!pack.valueStream().allMatch(members -> addRecord(members, singleBaseName)) || times.size() > 1) {
            return Optional.empty();
        }
        times.stream()
                .filter(time -> time >= Document.MIN_ABSOLUTE_TIME)
                .forEach(time -> fields.putIfAbsent(ResponseFields.TIME, fields.numberNode(time)));
        return Optional.of(new ResponseFields(fields, units));
    }

    /** Returns false if the record cannot be shown as a field. A record of base fields alone adds none. */
    private boolean addRecord(JsonNode members, boolean singleBaseName) {
        record.keySet().removeIf(label -> !label.isBase());
        members.forEachEntry((name, value) -> SenmlLabel.of(name, format).ifPresent(label -> record.put(label, value)));
        Optional<JsonNode> value = value();
        if (value.isEmpty()) {
            return members.isObject()
                    && labels(members)
                            .allMatch(label -> label.filter(SenmlLabel::isBase).isPresent());
        }
        times.add(get(SenmlLabel.BT).doubleValue() + get(SenmlLabel.T).doubleValue());
        String ownName = get(SenmlLabel.N).asText();
        String name = singleBaseName && !ownName.isEmpty()
                ? ownName
                : get(SenmlLabel.BN).asText() + ownName;
        String unit = get(record.containsKey(SenmlLabel.U) ? SenmlLabel.U : SenmlLabel.BU)
                .asText();
        return addField(name, value.get(), unit);
    }

    /** The label of each member of a record, which is empty for an unknown one. */
    private Stream<Optional<SenmlLabel>> labels(JsonNode members) {
        return members.propertyStream().map(member -> SenmlLabel.of(member.getKey(), format));
    }

    private Optional<JsonNode> value() {
        if (record.containsKey(SenmlLabel.V) && record.containsKey(SenmlLabel.BV)) {
            return Optional.of(fields.numberNode(
                    get(SenmlLabel.BV).doubleValue() + get(SenmlLabel.V).doubleValue()));
        }
        return Stream.of(SenmlLabel.V, SenmlLabel.VS, SenmlLabel.VB)
                .filter(record::containsKey)
                .findFirst()
                .map(this::get);
    }

    private JsonNode get(SenmlLabel label) {
        return record.getOrDefault(label, MissingNode.getInstance());
    }

    /** Collects {@code level/0}, {@code level/1} and so on in one array. Returns false for a duplicate name. */
    private boolean addField(String name, JsonNode value, String unit) {
        Matcher indexed = INDEXED_NAME.matcher(name);
        if (indexed.matches()) {
            JsonNode list = fields.path(indexed.group(1));
            boolean canBeArray = list.isArray() || list.isMissingNode();
            if (canBeArray && indexed.group(2).equals("" + list.size())) {
                units.put(indexed.group(1), unit);
                (list instanceof ArrayNode points ? points : fields.putArray(indexed.group(1))).add(value);
                return true;
            }
        }
        units.put(name, unit);
        return fields.replace(name, value) == null;
    }
}
