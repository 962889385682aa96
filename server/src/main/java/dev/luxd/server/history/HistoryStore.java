package dev.luxd.server.history;

import dev.luxd.server.Refusal;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The history of all sensors in one database, which carries on after any fault of the disk. For one thread. */
final class HistoryStore implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("history");
    private static final int SAVES_BETWEEN_PRUNINGS = 60;

    @FunctionalInterface
    interface Work<T> {
        T on(Connection database) throws SQLException;
    }

    private final HistoryFile file;
    private final Configuration.History retention;
    private final Clock clock;
    private final Map<String, SensorHistory> sensors = new LinkedHashMap<>();
    private long saves;
    private @Nullable ReadingQueue queue;
    private volatile Optional<String> problem = Optional.empty();

    /** Opens nothing yet. */
    HistoryStore(Path path, Configuration.History retention, List<SensorConfig> configs, Clock clock) {
        this.file = new HistoryFile(path);
        this.retention = retention;
        this.clock = clock;
        configs.forEach(config -> sensors.put(config.id(), new SensorHistory(config, retention.zone())));
    }

    SensorHistory sensor(String id) {
        return Objects.requireNonNull(sensors.get(id));
    }

    /** There can be one queue. Open it before the first save. */
    ReadingQueue openQueue(List<SensorConfig> configs, String destination, Executor historyThread) {
        queue = new ReadingQueue(this, configs, destination, historyThread);
        return queue;
    }

    int fileGeneration() {
        return file.generation();
    }

    /** Why the last save failed, if it did. For any thread. */
    Optional<String> problem() {
        return problem;
    }

    /** Commits all that is unsaved in one transaction. If that fails, it stays in memory for the next time. */
    void save() {
        try {
            use(database -> {
                commit(database);
                return true;
            });
            sensors.values().forEach(SensorHistory::markSaved);
            problem.ifPresent(earlier -> LOG.info("history is being saved again"));
            problem = Optional.empty();
        } catch (SQLException | IOException e) {
            String reason = "cannot save history in " + file.path() + ": " + Messages.why(e);
            if (!problem.equals(Optional.of(reason))) {
                LOG.error("{}; the last three hours are kept in memory meanwhile", reason);
            }
            problem = Optional.of(reason);
        }
        if (queue != null) {
            queue.afterSave();
        }
    }

    /** @throws Refusal if the query is wrong, or the database cannot be read */
    Series series(String sensorId, List<String> query) {
        Instant now = clock.instant();
        HistoryQuery parsed = HistoryQuery.parse(query, now, retention.zone());
        try {
            return use(database -> sensor(sensorId).series(database, parsed, now));
        } catch (SQLException | IOException e) {
            throw new Refusal(Refusal.Reason.UNAVAILABLE, "cannot read the history: " + Messages.why(e));
        }
    }

    private void commit(Connection database) throws SQLException {
        for (SensorHistory sensor : sensors.values()) {
            sensor.tables(database);
        }
        database.setAutoCommit(false);
        // Pruning first lets the same transaction reuse the space.
        boolean prunes = saves++ % SAVES_BETWEEN_PRUNINGS == 0;
        for (SensorHistory sensor : sensors.values()) {
            if (prunes) {
                sensor.tables(database).prune(Table.READINGS, retention.readings(), clock.millis());
                sensor.tables(database).prune(Table.MINUTES, retention.minutes(), clock.millis());
            }
            sensor.save(database);
        }
        if (queue != null) {
            queue.saveCursors(database);
        }
        database.commit();
        database.setAutoCommit(true);
    }

    /** Does the work, and once more on a new file if this one turns out to be damaged. */
    <T> T use(Work<T> work) throws SQLException, IOException {
        try {
            return closingOnFailure(work);
        } catch (SQLException e) {
            if (!HistoryFile.isDamage(e)) {
                throw e;
            }
            LOG.error(
                    "{} is damaged; it is now {}, and history starts anew",
                    file.path(),
                    file.setAside(clock.instant()));
            return closingOnFailure(work);
        }
    }

    private <T> T closingOnFailure(Work<T> work) throws SQLException, IOException {
        try {
            return work.on(file.connection());
        } catch (Refusal refusal) {
            // A wrong query is no fault of the database, which stays open.
            throw refusal;
        } catch (SQLException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    @Override
    public void close() {
        save();
        file.close();
    }
}
