package dev.luxd.server.format;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Value;
import java.util.Optional;

/**
 * One item of a request's body, not yet checked against a field.
 *
 * @param name the name, including any SenML base name; empty for a value without a name
 * @param value empty in a Fetch Pack; text is parsed later by {@link QuantityParser}
 * @param unit the SenML unit, or empty
 * @param time the SenML time, or 0
 */
public record BodyEntry(String name, Optional<Value> value, String unit, double time) {
    public static BodyEntry of(String name, Value value) {
        return new BodyEntry(name, Optional.of(value), "", 0);
    }

    /** The name without the resource's base name, which a client may include or omit. */
    public String fieldName(String baseName) {
        return name.startsWith(baseName) ? name.substring(baseName.length()) : name;
    }

    public boolean fits(Field field) {
        return unit.isEmpty() || unit.equals(field.unit().symbol());
    }
}
