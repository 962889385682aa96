package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.sampling.FaultCounts;
import dev.luxd.server.sampling.Outcome;
import dev.luxd.server.sampling.SensorState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A history on a fake clock, fed with made-up frames of the sensors in a configuration. */
public final class HistoryFixture implements AutoCloseable {
    public final Path file;
    public Instant now;
    final Configuration config;
    HistoryStore store;

    /** @param yaml has a {@code history} section; the first sensor is the one that is fed and asked */
    public HistoryFixture(Path folder, String yaml, String start) throws IOException {
        config = ConfigFile.read(Files.writeString(folder.resolve("history.yaml"), yaml), CommandLineOverrides.NONE);
        file = folder.resolve("history.db");
        now = OffsetDateTime.parse(start).toInstant();
        restartWithoutSaving();
    }

    /** As after {@code kill -9}. */
    void restartWithoutSaving() {
        store = new HistoryStore(
                file,
                config.history().orElseThrow(),
                config.sensors(),
                ((InstantSource) () -> now).withZone(ZoneOffset.UTC));
    }

    /** The queue of a destination, which works on the caller's thread. */
    public ReadingQueue openQueue(String destination) {
        return store.openQueue(config.sensors(), destination, Runnable::run);
    }

    public void save() {
        store.save();
    }

    public static Values lux(double lux) {
        return Values.NONE.with(Field.ILLUMINANCE, lux).with(Field.SATURATED, false);
    }

    /** Lets the time pass, with a frame at the end of each interval, and saves at least every hour. */
    public void run(Duration time, Duration interval, Function<Instant, Values> frames) {
        for (Instant end = now.plus(time); now.isBefore(end); ) {
            frame(interval, frames.apply(now));
            if (now.getEpochSecond() % 3600 < interval.toSeconds()) {
                store.save();
            }
        }
    }

    /** Lets an interval pass, and publishes a frame to every sensor. */
    void frame(Duration interval, Values values) {
        now = now.plus(interval);
        publish(new Outcome.Ready<>(new SensorState.Measured<>(values, now, interval)), new Outcome.Pending<>());
    }

    void publish(Outcome<SensorState.Measured<Values>> frame, Outcome<SensorState.Measured<Flicker>> flicker) {
        SensorState state = new SensorState(
                new Outcome.Ready<>(Values.NONE), Values.NONE, frame, flicker, new FaultCounts(0, 0, 0));
        config.sensors().forEach(sensor -> store.sensor(sensor.id()).record(state));
    }

    Series series(String query) {
        return store.series(config.sensors().get(0).id(), List.of(query.split("&")));
    }

    /** One column as text, with a dash for each gap. */
    String column(String query, String name) {
        return series(query).columns().stream()
                .filter(column -> column.field().name().equals(name))
                .flatMap(column -> column.values().stream())
                .map(value -> value.map(Value::toString).orElse("-"))
                .collect(Collectors.joining(" "));
    }

    String today() {
        return DailyTotals.today(store, config.sensors().get(0)).entries().entrySet().stream()
                .map(entry -> entry.getKey().name() + "=" + entry.getValue())
                .collect(Collectors.joining(" "));
    }

    /** The first cell of a query on the file, from a connection of its own. */
    String sql(String query) throws SQLException {
        try (Connection database = DriverManager.getConnection("jdbc:sqlite:" + file);
                ResultSet row = database.createStatement().executeQuery(query)) {
            return row.next() ? row.getString(1) : "";
        }
    }

    @Override
    public void close() {
        store.close();
    }
}
