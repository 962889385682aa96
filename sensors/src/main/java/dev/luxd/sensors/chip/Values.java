package dev.luxd.sensors.chip;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** An immutable, ordered set of fields with their values. What was not measured is absent. */
public record Values(Map<Field, Value> entries) {
    public static final Values NONE = new Values(Map.of());

    public Values {
        entries = Collections.unmodifiableMap(new LinkedHashMap<>(entries));
    }

    /** A copy with this field set, replacing any earlier value of it. */
    public Values with(Field field, Value value) {
        return with(new Values(Map.of(field, value)));
    }

    public Values with(Field field, double amount) {
        return with(field, new Value.Quantity(amount));
    }

    public Values with(Field field, OptionalDouble amount) {
        return amount.isPresent() ? with(field, amount.getAsDouble()) : this;
    }

    public Values with(Field field, boolean on) {
        return with(field, new Value.Flag(on));
    }

    public Values with(Field field, String text) {
        return with(field, new Value.Text(text));
    }

    /** A copy with the other values added; where both have a field, the other value wins. */
    public Values with(Values others) {
        Map<Field, Value> merged = new LinkedHashMap<>(entries);
        merged.putAll(others.entries);
        return new Values(merged);
    }

    /** A copy with only the given fields, in the order given. Fields without a value are left out. */
    public Values only(Collection<Field> fields) {
        Map<Field, Value> kept = new LinkedHashMap<>();
        fields.forEach(field -> get(field).ifPresent(value -> kept.put(field, value)));
        return new Values(kept);
    }

    public Optional<Value> get(Field field) {
        return Optional.ofNullable(entries.get(field));
    }

    /** The number in a field; an {@link IllegalArgumentException} if it holds none. */
    public double amount(Field field) {
        if (entries.get(field) instanceof Value.Quantity quantity) {
            return quantity.amount();
        }
        throw new IllegalArgumentException("no number for " + field.name());
    }

    /** Whether the field holds a flag that is on. */
    public boolean isOn(Field field) {
        return entries.get(field) instanceof Value.Flag flag && flag.on();
    }
}
