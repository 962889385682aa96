package dev.luxd.server.format;

import dev.luxd.sensors.chip.Value;
import dev.luxd.server.Refusal;
import dev.luxd.server.text.Messages;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Resolves the records of a SenML pack against its base fields (RFC 8428, section 4). */
final class SenmlPackReader {
    private static final int VERSION = 10;
    /** Bounds the memory of a pending or observed FETCH. No resource has this many fields. */
    private static final int MAX_FETCH_RECORDS = 32;

    private static final Set<SenmlLabel> FETCH_LABELS =
            Set.of(SenmlLabel.N, SenmlLabel.BN, SenmlLabel.T, SenmlLabel.BT, SenmlLabel.U, SenmlLabel.BU);

    enum Kind {
        PUT,
        PATCH,
        FETCH
    }

    private final Kind kind;
    private final ContentFormat format;
    /** The current record, with the base fields that it inherits from earlier ones. */
    private final Map<SenmlLabel, Value> record = new EnumMap<>(SenmlLabel.class);

    private SenmlPackReader(Kind kind, ContentFormat format) {
        this.kind = kind;
        this.format = format;
    }

    static List<BodyEntry> read(byte[] body, ContentFormat format, Kind kind) {
        SenmlPackReader pack = new SenmlPackReader(kind, format);
        List<BodyEntry> entries = new ArrayList<>();
        for (Map<String, Optional<Value>> members : FlatObjectReader.array(body, format)) {
            pack.resolve(members).ifPresent(entries::add);
        }
        if (entries.isEmpty()) {
            throw pack.invalid("the pack has no records; name a field with n");
        }
        if (kind == Kind.FETCH && entries.size() > MAX_FETCH_RECORDS) {
            throw pack.invalid("a Fetch Pack has at most " + MAX_FETCH_RECORDS + " records");
        }
        return entries;
    }

    private Optional<BodyEntry> resolve(Map<String, Optional<Value>> members) {
        record.keySet().removeIf(label -> !label.isBase());
        members.forEach(this::readMember);
        if (number(SenmlLabel.BVER) > VERSION) {
            throw invalid("only SenML version " + VERSION + " is understood");
        }
        String name = text(SenmlLabel.BN) + text(SenmlLabel.N);
        String unit = text(record.containsKey(SenmlLabel.U) ? SenmlLabel.U : SenmlLabel.BU);
        double time = number(SenmlLabel.BT) + number(SenmlLabel.T);
        if (kind == Kind.FETCH) {
            if (!record.containsKey(SenmlLabel.N) && !hasLabel(members, SenmlLabel.BN)) {
                throw invalid("each record of a Fetch Pack needs n or bn");
            }
            return Optional.of(new BodyEntry(name, Optional.empty(), unit, time));
        }
        return record.keySet().stream().allMatch(SenmlLabel::isBase)
                ? Optional.empty()
                : Optional.of(new BodyEntry(name, Optional.of(value()), unit, time));
    }

    private boolean hasLabel(Map<String, Optional<Value>> members, SenmlLabel label) {
        return members.keySet().stream()
                .anyMatch(name -> SenmlLabel.of(name, format).equals(Optional.of(label)));
    }

    private void readMember(String name, Optional<Value> value) {
        Optional<SenmlLabel> label = SenmlLabel.of(name, format);
        if (kind == Kind.FETCH && label.filter(FETCH_LABELS::contains).isEmpty()) {
            throw invalid("a Fetch Pack has only n, bn, t, bt, u and bu, not " + Messages.quote(name));
        }
        if (kind == Kind.PUT && name.endsWith("_")) {
            throw invalid("the label " + Messages.quote(name) + " must be understood, and is not");
        }
        label.ifPresent(known -> record.put(
                known, value.orElseThrow(() -> invalid(known.text() + " is null, but nothing can be removed"))));
    }

    private Value value() {
        if (Stream.of(SenmlLabel.V, SenmlLabel.VB, SenmlLabel.VS)
                        .filter(record::containsKey)
                        .count()
                != 1) {
            throw invalid("each record needs exactly one of v, vb and vs");
        } else if (record.containsKey(SenmlLabel.V)) {
            return QuantityParser.finite(number(SenmlLabel.BV) + number(SenmlLabel.V));
        } else if (record.containsKey(SenmlLabel.VS)) {
            return new Value.Text(text(SenmlLabel.VS));
        }
        return valueOfType(SenmlLabel.VB, Value.Flag.class, new Value.Flag(false), "true or false");
    }

    private double number(SenmlLabel label) {
        return valueOfType(label, Value.Quantity.class, new Value.Quantity(0), "a number")
                .amount();
    }

    private String text(SenmlLabel label) {
        return valueOfType(label, Value.Text.class, new Value.Text(""), "a string")
                .text();
    }

    private <T extends Value> T valueOfType(SenmlLabel label, Class<T> type, T defaultValue, String expected) {
        Value value = record.getOrDefault(label, defaultValue);
        if (!type.isInstance(value)) {
            throw invalid(label.text() + " must be " + expected);
        }
        return type.cast(value);
    }

    private Refusal invalid(String message) {
        return new Refusal(kind == Kind.PUT ? Refusal.Reason.BAD_REQUEST : Refusal.Reason.UNPROCESSABLE, message);
    }
}
