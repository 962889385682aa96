package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Value;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;

/**
 * The answer to a query: columns of equal length.
 *
 * @param times when each point begins
 */
public record Series(Duration step, ZoneId zone, boolean simulated, List<Instant> times, List<Column> columns) {
    /**
     * One column.
     *
     * @param values empty where there is a gap
     */
    public record Column(Field field, List<Optional<Value>> values) {}
}
