package dev.luxd.server.format;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Value;
import java.util.Optional;

/**
 * One item of a request's body, not yet checked against a field.
 *
 * @param name its name, after any SenML base name; empty for a bare value
 * @param value absent in a Fetch Pack; text is read as people type it
 * @param unit its SenML unit, or empty
 * @param time its SenML time, or 0
 */
public record BodyEntry(String name, Optional<Value> value, String unit, double time) {
    public static BodyEntry of(String name, Value value) {
        return new BodyEntry(name, Optional.of(value), "", 0);
    }

    /** A field is called by its full SenML name, or by its own alone. */
    public String fieldName(String baseName) {
        return name.startsWith(baseName) ? name.substring(baseName.length()) : name;
    }

    public boolean fits(Field field) {
        return unit.isEmpty() || unit.equals(field.unit().symbol());
    }
}
