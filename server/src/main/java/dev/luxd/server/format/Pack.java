package dev.luxd.server.format;

import dev.luxd.sensors.chip.Value;
import dev.luxd.server.Refusal;
import dev.luxd.server.Words;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Resolves the records of a SenML pack against its base fields (RFC 8428, section 4). */
final class Pack {
    private static final int VERSION = 10;
    /** A FETCH is kept while it waits or is observed. No resource has this many fields. */
    private static final int MOST_FETCHED = 32;

    private static final Set<Label> BASE = Set.of(Label.BVER, Label.BN, Label.BT, Label.BU, Label.BV, Label.BS);
    private static final Set<Label> IN_FETCH = Set.of(Label.N, Label.BN, Label.T, Label.BT, Label.U, Label.BU);

    enum Kind {
        PUT,
        PATCH,
        FETCH
    }

    private final Kind kind;
    private final Format format;
    /** The record being read, and the base fields in force. */
    private final Map<Label, Value> record = new EnumMap<>(Label.class);

    private Pack(Kind kind, Format format) {
        this.kind = kind;
        this.format = format;
    }

    static List<Entry> read(byte[] body, Format format, Kind kind) {
        Pack pack = new Pack(kind, format);
        List<Entry> entries = new ArrayList<>();
        for (Map<String, Optional<Value>> members : FlatReader.array(body, format)) {
            pack.resolve(members).ifPresent(entries::add);
        }
        if (entries.isEmpty()) {
            throw pack.invalid("the pack has no records; name a field with n");
        }
        if (kind == Kind.FETCH && entries.size() > MOST_FETCHED) {
            throw pack.invalid("a Fetch Pack has at most " + MOST_FETCHED + " records");
        }
        return entries;
    }

    private Optional<Entry> resolve(Map<String, Optional<Value>> members) {
        record.keySet().retainAll(BASE);
        members.forEach(this::take);
        if (number(Label.BVER) > VERSION) {
            throw invalid("only SenML version " + VERSION + " is understood");
        }
        String name = text(Label.BN) + text(Label.N);
        String unit = text(record.containsKey(Label.U) ? Label.U : Label.BU);
        double time = number(Label.BT) + number(Label.T);
        if (kind == Kind.FETCH) {
            if (!record.containsKey(Label.N) && !has(members, Label.BN)) {
                throw invalid("each record of a Fetch Pack needs n or bn");
            }
            return Optional.of(new Entry(name, Optional.empty(), unit, time));
        }
        return BASE.containsAll(record.keySet())
                ? Optional.empty()
                : Optional.of(new Entry(name, Optional.of(value()), unit, time));
    }

    private boolean has(Map<String, Optional<Value>> members, Label label) {
        return members.keySet().stream().anyMatch(name -> Label.of(name, format).equals(Optional.of(label)));
    }

    private void take(String name, Optional<Value> value) {
        Optional<Label> label = Label.of(name, format);
        if (kind == Kind.FETCH && label.filter(IN_FETCH::contains).isEmpty()) {
            throw invalid("a Fetch Pack has only n, bn, t, bt, u and bu, not " + Words.quote(name));
        }
        if (kind == Kind.PUT && name.endsWith("_")) {
            throw invalid("the label " + Words.quote(name) + " must be understood, and is not");
        }
        label.ifPresent(known -> record.put(
                known, value.orElseThrow(() -> invalid(known.text() + " is null, but nothing can be removed"))));
    }

    private Value value() {
        if (Stream.of(Label.V, Label.VB, Label.VS).filter(record::containsKey).count() != 1) {
            throw invalid("each record needs exactly one of v, vb and vs");
        } else if (record.containsKey(Label.V)) {
            return Typed.finite(number(Label.BV) + number(Label.V));
        } else if (record.containsKey(Label.VS)) {
            return new Value.Text(text(Label.VS));
        }
        return typed(Label.VB, Value.Flag.class, new Value.Flag(false), "true or false");
    }

    private double number(Label label) {
        return typed(label, Value.Quantity.class, new Value.Quantity(0), "a number")
                .amount();
    }

    private String text(Label label) {
        return typed(label, Value.Text.class, new Value.Text(""), "a string").text();
    }

    private <T extends Value> T typed(Label label, Class<T> type, T absent, String expected) {
        Value value = record.getOrDefault(label, absent);
        if (!type.isInstance(value)) {
            throw invalid(label.text() + " must be " + expected);
        }
        return type.cast(value);
    }

    private Refusal invalid(String message) {
        return new Refusal(kind == Kind.PUT ? Refusal.Reason.BAD_REQUEST : Refusal.Reason.UNPROCESSABLE, message);
    }
}
