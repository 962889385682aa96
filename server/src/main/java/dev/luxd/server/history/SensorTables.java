package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import dev.luxd.server.config.SensorConfig;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** One sensor's rows in an open database. All SQL on readings and their summaries is here. Times are Unix milliseconds. */
final class SensorTables {
    private static final long HOUR = Table.HOURS.resolution().toMillis();

    private final Connection database;
    private final long sensor;

    /** Registers the sensor, and adds any columns that it needs. Real and simulated sensors of one name are kept apart. */
    SensorTables(Connection database, SensorConfig config) throws SQLException {
        this.database = database;
        database.setAutoCommit(false);
        String find = "SELECT id FROM sensors WHERE name = ? AND simulated = ?";
        if (number(find, config.id(), config.simulated()).isEmpty()) {
            execute("INSERT INTO sensors (name, simulated) VALUES (?, ?)", config.id(), config.simulated());
        }
        this.sensor = number(find, config.id(), config.simulated()).orElseThrow();
        List<Field> fields = Stream.of(Measurement.values())
                .flatMap(kind -> kind.fields(config).stream())
                .toList();
        for (Table table : Table.values()) {
            for (String column : table.columns(fields)) {
                if (number(
                                "SELECT cid FROM pragma_table_info(?) WHERE '\"' || name || '\"' = ?",
                                table.sqlName(),
                                column)
                        .isEmpty()) {
                    execute("ALTER TABLE " + table.sqlName() + " ADD COLUMN " + column + " REAL");
                }
            }
        }
        // This commits.
        database.setAutoCommit(true);
    }

    boolean belongsTo(Connection open) {
        return database.equals(open);
    }

    /** Adds a minute to its own row and to its hour's, unless that minute has been recorded before. */
    void save(Measurement kind, List<Field> fields, long start, UnsavedMinutes.Minute minute, ZoneId zone)
            throws SQLException {
        Summary[] stored = row(Table.MINUTES, fields, start);
        if (!UnsavedMinutes.fitTogether(stored, minute.summaries())) {
            return;
        }
        addToRow(Table.MINUTES, fields, start, stored, minute.summaries());
        // Hours follow local time, so that days consist of whole ones in every time zone.
        long offset =
                1000L * zone.getRules().getOffset(Instant.ofEpochMilli(start)).getTotalSeconds();
        long hour = start - Math.floorMod(start + offset, HOUR);
        addToRow(Table.HOURS, fields, hour, row(Table.HOURS, fields, hour), minute.summaries());

        String insert = "INSERT OR IGNORE INTO readings (sensor, time, kind, span, serial, %s) VALUES (?, ?, ?, ?, ?%s)"
                .formatted(String.join(", ", Table.READINGS.columns(fields)), ", ?".repeat(fields.size()));
        long serial = lastSerial();
        try (PreparedStatement sql = database.prepareStatement(insert)) {
            for (Reading reading : minute.readings()) {
                bind(sql, 1, sensor, reading.time(), kind.label(), reading.time() - reading.from(), serial + 1);
                bindNumbers(sql, 6, reading.values());
                serial += sql.executeUpdate();
            }
        }
        execute("UPDATE sensors SET last_serial = ? WHERE id = ?", serial, sensor);
    }

    long id() {
        return sensor;
    }

    /** A sensor's readings are numbered from 1 without gaps, in the order in which they are saved. */
    long lastSerial() throws SQLException {
        return number("SELECT last_serial FROM sensors WHERE id = ?", sensor).orElseThrow();
    }

    /**
     * Deletes what lies before the last so many recorded hours. Counting those, and not calendar time, means that a clock
     * that jumps far ahead deletes nothing.
     */
    void prune(Table table, Duration keep, long now) throws SQLException {
        OptionalLong oldestKept = number(
                "SELECT time FROM hours WHERE sensor = ? AND time <= ? ORDER BY time DESC LIMIT 1 OFFSET ?",
                sensor,
                now,
                keep.plusMinutes(59).toHours());
        if (oldestKept.isPresent()) {
            execute(
                    "DELETE FROM " + table.sqlName() + " WHERE sensor = ? AND time < ?",
                    sensor,
                    oldestKept.getAsLong());
        }
    }

    /** Whether rows of a table that were recorded after this time have been deleted. */
    boolean isPrunedAfter(Table table, long time) throws SQLException {
        OptionalLong oldest =
                number("SELECT time FROM " + table.sqlName() + " WHERE sensor = ? ORDER BY time LIMIT 1", sensor);
        // The first reading may stand for time in earlier hours.
        long margin = table == Table.READINGS ? Duration.ofMinutes(1).toMillis() : 0;
        return oldest.isPresent()
                && number(
                                "SELECT time FROM hours WHERE sensor = ? AND time > ? AND time <= ? LIMIT 1",
                                sensor,
                                time - HOUR,
                                oldest.getAsLong() - HOUR - margin)
                        .isPresent();
    }

    /** Adds the stored values to each bucket: {@code summaries[bucket][field]}. */
    void summarise(Table table, List<Field> fields, Buckets buckets, Summary[][] summaries) throws SQLException {
        String figures = fields.stream()
                .map(field -> "total(\"F_seconds\"), total(\"F_seconds\" * \"F_mean\"), min(\"F_min\"), max(\"F_max\")"
                        .replace("F_", field.name() + "_"))
                .collect(Collectors.joining(", "));
        try (PreparedStatement sql = database.prepareStatement(
                "SELECT " + figures + " FROM " + table.sqlName() + " WHERE sensor = ? AND time >= ? AND time < ?")) {
            for (int bucket = 0; bucket < buckets.count(); bucket++) {
                bind(sql, 1, sensor, buckets.start(bucket), buckets.end(bucket));
                try (ResultSet row = sql.executeQuery()) {
                    row.next();
                    for (int i = 0; i < fields.size(); i++) {
                        summaries[bucket][i].add(
                                row.getDouble(4 * i + 1),
                                row.getDouble(4 * i + 2),
                                row.getDouble(4 * i + 3),
                                row.getDouble(4 * i + 4));
                    }
                }
            }
        }
    }

    /** Passes on the single readings after one time and up to another, oldest first. */
    void readings(Measurement kind, List<Field> fields, long after, long until, Consumer<Reading> receiver)
            throws SQLException {
        String select = "SELECT time, span, " + String.join(", ", Table.READINGS.columns(fields))
                + " FROM readings WHERE sensor = ? AND time > ? AND time <= ? AND kind = ? ORDER BY time";
        try (PreparedStatement sql = database.prepareStatement(select)) {
            bind(sql, 1, sensor, after, until, kind.label());
            try (ResultSet row = sql.executeQuery()) {
                while (row.next()) {
                    double[] values = new double[fields.size()];
                    for (int i = 0; i < values.length; i++) {
                        double value = row.getDouble(i + 3);
                        values[i] = value == 0 && row.wasNull() ? Double.NaN : value;
                    }
                    long time = row.getLong(1);
                    receiver.accept(new Reading(time - row.getLong(2), time, values));
                }
            }
        }
    }

    private Summary[] row(Table table, List<Field> fields, long time) throws SQLException {
        Summary[][] summaries = {Summary.array(fields.size())};
        summarise(table, fields, new Buckets(new long[] {time, time + 1}), summaries);
        return summaries[0];
    }

    private void addToRow(Table table, List<Field> fields, long time, Summary[] stored, Summary[] added)
            throws SQLException {
        DoubleStream.Builder numbers = DoubleStream.builder();
        for (int i = 0; i < stored.length; i++) {
            Summary sum = stored[i];
            sum.add(added[i]);
            // Rounded, since SQLite stores a whole number in one byte and any other in eight.
            numbers.add(Math.round(sum.seconds() * 1000) / 1000.0)
                    .add(sum.minimum())
                    .add(sum.mean())
                    .add(sum.maximum());
        }
        List<String> columns = table.columns(fields);
        String upsert = "INSERT INTO %s (sensor, time, %s) VALUES (?, ?%s) ON CONFLICT DO UPDATE SET %s"
                .formatted(
                        table.sqlName(),
                        String.join(", ", columns),
                        ", ?".repeat(columns.size()),
                        columns.stream()
                                .map(column -> column + " = excluded." + column)
                                .collect(Collectors.joining(", ")));
        try (PreparedStatement sql = database.prepareStatement(upsert)) {
            bind(sql, 1, sensor, time);
            bindNumbers(sql, 3, numbers.build().toArray());
            sql.executeUpdate();
        }
    }

    OptionalLong number(String query, Object... parameters) throws SQLException {
        try (PreparedStatement sql = database.prepareStatement(query)) {
            bind(sql, 1, parameters);
            try (ResultSet row = sql.executeQuery()) {
                return row.next() ? OptionalLong.of(row.getLong(1)) : OptionalLong.empty();
            }
        }
    }

    void execute(String statement, Object... parameters) throws SQLException {
        try (PreparedStatement sql = database.prepareStatement(statement)) {
            bind(sql, 1, parameters);
            sql.executeUpdate();
        }
    }

    private static void bind(PreparedStatement sql, int first, Object... parameters) throws SQLException {
        for (int i = 0; i < parameters.length; i++) {
            sql.setObject(first + i, parameters[i]);
        }
    }

    private static void bindNumbers(PreparedStatement sql, int first, double[] numbers) throws SQLException {
        for (int i = 0; i < numbers.length; i++) {
            if (Double.isNaN(numbers[i])) {
                sql.setNull(first + i, Types.REAL);
            } else {
                sql.setDouble(first + i, numbers[i]);
            }
        }
    }
}
