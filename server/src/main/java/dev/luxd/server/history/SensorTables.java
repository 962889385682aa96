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

/** One sensor's rows in an open database. All SQL on readings and their summaries is here. Times are Unix milliseconds. */
final class SensorTables {
    private static final long HOUR = Table.HOURS.resolution().toMillis();

    /** Above every time and serial number. As a time, it is in the year 2527. */
    static final long END = (1L << HistoryFile.SENSOR_SHIFT) - 1;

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
        List<Field> fields = Measurement.allFields(config);
        for (Table table : Table.values()) {
            for (String column : table.columns(fields)) {
                if (!hasColumn(table, column)) {
                    execute("ALTER TABLE " + table.sqlName() + " ADD COLUMN " + column + " REAL");
                }
            }
        }
        // This commits.
        database.setAutoCommit(true);
    }

    private boolean hasColumn(Table table, String quotedName) throws SQLException {
        String find = "SELECT cid FROM pragma_table_info(?) WHERE '\"' || name || '\"' = ?";
        return number(find, table.sqlName(), quotedName).isPresent();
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

        if (!minute.readings().isEmpty()) {
            append(kind, fields, minute.readings(), hour);
        }
    }

    /** The hour's row notes the serial numbers, by which the readings of a time are found. */
    private void append(Measurement kind, List<Field> fields, List<Reading> readings, long hour) throws SQLException {
        String insert = "INSERT INTO readings (key, time, kind, span, %s) VALUES (?, ?, ?, ?%s)"
                .formatted(String.join(", ", Table.READINGS.columns(fields)), ", ?".repeat(fields.size()));
        long first = lastSerial() + 1;
        try (PreparedStatement sql = database.prepareStatement(insert)) {
            for (int i = 0; i < readings.size(); i++) {
                Reading reading = readings.get(i);
                bind(sql, 1, key(first + i), reading.time(), kind.label(), reading.time() - reading.from());
                bindNumbers(sql, 5, reading.values());
                sql.executeUpdate();
            }
        }
        execute(
                "UPDATE hours SET first_serial = ifnull(first_serial, ?), last_serial = ? WHERE key = ?",
                first,
                first + readings.size() - 1,
                key(hour));
    }

    long id() {
        return sensor;
    }

    /** The key of this sensor's row with that time or serial number. It never reaches into another sensor's rows. */
    long key(long timeOrSerial) {
        return (sensor << HistoryFile.SENSOR_SHIFT) + Math.max(0, Math.min(END, timeOrSerial));
    }

    /** A sensor's readings are numbered from 1 without gaps, in the order in which they are saved. */
    long lastSerial() throws SQLException {
        String lastRow = " WHERE key BETWEEN ? AND ? ORDER BY key DESC LIMIT 1";
        // The last hour remembers it if a user has deleted the readings.
        return Math.max(
                number("SELECT serial FROM readings" + lastRow, key(0), key(END))
                        .orElse(0),
                number("SELECT last_serial FROM hours" + lastRow, key(0), key(END))
                        .orElse(0));
    }

    /**
     * Deletes what lies before the last so many recorded hours. Counting those, and not calendar time, means that a clock
     * that jumps far ahead deletes nothing.
     */
    void prune(Table table, Duration keep, long now) throws SQLException {
        long oldestKept = number(
                        "SELECT time FROM hours WHERE key BETWEEN ? AND ? ORDER BY key DESC LIMIT 1 OFFSET ?",
                        key(0),
                        key(now),
                        keep.plusMinutes(59).toHours())
                .orElse(0);
        if (table == Table.MINUTES) {
            execute("DELETE FROM minutes WHERE key >= ? AND key < ?", key(0), key(oldestKept));
            return;
        }
        // The newest reading always stays, so that its number is not given out again.
        long last = Math.min(lastSerial() - 1, serial("max(last_serial)", 0, oldestKept));
        execute("DELETE FROM readings WHERE key BETWEEN ? AND ? AND time <= ?", key(0), key(last), oldestKept);
    }

    /** Whether rows of a table that were recorded after this time have been deleted. */
    boolean isPrunedAfter(Table table, long time) throws SQLException {
        // Whole hours are deleted, the oldest first, so it is enough to look at the first hour of the span.
        String rowsOfHour = table == Table.READINGS
                ? "readings WHERE key = hours.key - hours.time + hours.first_serial"
                : "minutes WHERE key >= hours.key AND key < hours.key + " + HOUR;
        String hasRows = table == Table.READINGS ? " AND first_serial NOT NULL" : "";
        String firstHour =
                "SELECT NOT EXISTS (SELECT 1 FROM %s) FROM hours WHERE key > ? AND key <= ?%s ORDER BY key LIMIT 1"
                        .formatted(rowsOfHour, hasRows);
        return number(firstHour, key(time - HOUR), key(END)).orElse(0) == 1;
    }

    /** An aggregate of the serial numbers of the hours that begin in a span; 0 if there are none. */
    private long serial(String aggregate, long from, long to) throws SQLException {
        return number("SELECT " + aggregate + " FROM hours WHERE key >= ? AND key < ?", key(from), key(to))
                .orElse(0);
    }

    /** Adds the stored values to each bucket: {@code summaries[bucket][field]}. */
    void summarise(Table table, List<Field> fields, Buckets buckets, Summary[][] summaries) throws SQLException {
        String figures = fields.stream()
                .map(field -> "total(\"F_seconds\"), total(\"F_seconds\" * \"F_mean\"), min(\"F_min\"), max(\"F_max\")"
                        .replace("F_", field.name() + "_"))
                .collect(Collectors.joining(", "));
        try (PreparedStatement sql = database.prepareStatement(
                "SELECT " + figures + " FROM " + table.sqlName() + " WHERE key >= ? AND key < ?")) {
            for (int bucket = 0; bucket < buckets.count(); bucket++) {
                bind(sql, 1, key(buckets.start(bucket)), key(buckets.end(bucket)));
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

    /** Passes on the single readings after one time and up to another. */
    void readings(Measurement kind, List<Field> fields, long after, long until, Consumer<Reading> receiver)
            throws SQLException {
        String select = "SELECT time, span, " + String.join(", ", Table.READINGS.columns(fields))
                + " FROM readings WHERE key BETWEEN ? AND ? AND time > ? AND time <= ? AND kind = ?";
        long first = serial("min(first_serial)", after - HOUR, until);
        long last = serial("max(last_serial)", after - HOUR, until);
        try (PreparedStatement sql = database.prepareStatement(select)) {
            bind(sql, 1, key(first), key(last), after, until, kind.label());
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
        String upsert = "INSERT INTO %s (key, %s) VALUES (?%s) ON CONFLICT DO UPDATE SET %s"
                .formatted(
                        table.sqlName(),
                        String.join(", ", columns),
                        ", ?".repeat(columns.size()),
                        columns.stream()
                                .map(column -> column + " = excluded." + column)
                                .collect(Collectors.joining(", ")));
        try (PreparedStatement sql = database.prepareStatement(upsert)) {
            bind(sql, 1, key(time));
            bindNumbers(sql, 2, numbers.build().toArray());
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
