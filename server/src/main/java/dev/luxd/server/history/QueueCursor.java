package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.config.SensorConfig;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** How far a destination has got in one sensor's readings, in one database file. For the history's thread. */
final class QueueCursor {
    private static final String READINGS_AFTER = " FROM readings WHERE key > ? AND key <= ? ORDER BY key";

    private final SensorHistory history;
    private final SensorConfig sensor;
    private final String destination;
    private final List<Field> fields;

    /** The serial number of the last reading that was taken. */
    private long position;

    /** The serial number of the last reading that was saved. */
    private long newest;

    /** A new destination begins at the oldest reading that is kept. */
    QueueCursor(Connection database, SensorHistory history, SensorConfig sensor, String destination)
            throws SQLException {
        this.history = history;
        this.sensor = sensor;
        this.destination = destination;
        this.fields = Measurement.allFields(sensor);
        SensorTables tables = history.tables(database);
        this.position = tables.number(
                        "SELECT serial FROM cursors WHERE sensor = ? AND destination = ?", tables.id(), destination)
                .orElse(beforeNextKept(tables, 0));
    }

    long waiting() {
        return Math.max(0, newest - position);
    }

    void advanceTo(long serial) {
        position = Math.max(position, serial);
    }

    /** Takes note of new readings, and moves past those that have been deleted. Gives how many these were. */
    long skipDeleted(Connection database) throws SQLException {
        SensorTables tables = history.tables(database);
        long before = position;
        newest = tables.lastSerial();
        advanceTo(beforeNextKept(tables, position));
        return position - before;
    }

    /** Adds the next readings to the list, up to the first that is missing. Gives the position after them. */
    long read(Connection database, int limit, List<ReadingQueue.Entry> entries) throws SQLException {
        long end = position;
        try (PreparedStatement sql = database.prepareStatement(
                "SELECT serial, time, kind, " + String.join(", ", Table.READINGS.columns(fields)) + READINGS_AFTER)) {
            sql.setLong(1, history.tables(database).key(position));
            sql.setLong(2, history.tables(database).key(SensorTables.END));
            try (ResultSet row = sql.executeQuery()) {
                while (end - position < limit && row.next() && row.getLong(1) == end + 1) {
                    entries.add(entry(row));
                    end++;
                }
            }
        }
        return end;
    }

    void save(Connection database) throws SQLException {
        SensorTables tables = history.tables(database);
        tables.execute(
                "INSERT INTO cursors VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET serial = excluded.serial"
                        + " WHERE serial != excluded.serial",
                tables.id(),
                destination,
                position);
    }

    private ReadingQueue.Entry entry(ResultSet row) throws SQLException {
        Map<Field, Value> values = new LinkedHashMap<>();
        for (int i = 0; i < fields.size(); i++) {
            double value = row.getDouble(i + 4);
            if (!row.wasNull()) {
                values.put(fields.get(i), new Value.Quantity(value));
            }
        }
        Measurement kind = Measurement.FRAME.label().equals(row.getString(3)) ? Measurement.FRAME : Measurement.FLICKER;
        return new ReadingQueue.Entry(sensor, kind, row.getLong(2), new Values(values));
    }

    private static long beforeNextKept(SensorTables tables, long serial) throws SQLException {
        return tables.number(
                        "SELECT serial - 1" + READINGS_AFTER + " LIMIT 1",
                        tables.key(serial),
                        tables.key(SensorTables.END))
                .orElse(tables.lastSerial());
    }
}
