package dev.luxd.server.format;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The content of a response body, independent of its format.
 *
 * @param baseName the SenML base name, which precedes each field's name
 * @param time when the values were measured; empty for settings, and if the system clock is not set
 * @param primary the one field that is sent in plain text
 */
public record Document(String baseName, Optional<Instant> time, Field primary, Values values) {
    /** In seconds since 1970. SenML reads a smaller time as relative to now (RFC 8428, section 4.5.3). */
    public static final long MIN_ABSOLUTE_TIME = 1L << 28;

    public Document {
        time = time.filter(instant -> instant.getEpochSecond() >= MIN_ABSOLUTE_TIME);
    }

    public Optional<Value> primaryValue() {
        return values.get(primary);
    }

    /** The time in seconds since 1970, to the millisecond. */
    public Optional<Value.Quantity> seconds() {
        return time.map(instant -> new Value.Quantity(instant.toEpochMilli() / 1000.0));
    }

    /** The fields that a Fetch Pack asks for (RFC 8790, section 3.1). */
    public Document select(List<BodyEntry> wanted) {
        List<Field> found = values.entries().keySet().stream()
                .filter(field -> wanted.stream().anyMatch(entry -> matches(entry, field)))
                .toList();
        Field first = found.isEmpty() || found.contains(primary) ? primary : found.get(0);
        return new Document(baseName, time, first, values.only(found));
    }

    private boolean matches(BodyEntry entry, Field field) {
        boolean sameField = entry.fieldName(baseName).equals(field.name()) && entry.fits(field);
        boolean sameMillisecond = seconds()
                .filter(measured -> Math.abs(measured.amount() - entry.time()) < 5e-4)
                .isPresent();
        return sameField && (entry.time() == 0 || sameMillisecond);
    }
}
