package dev.luxd.server.history;

import dev.luxd.sensors.chip.Values;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The saved readings that a destination has not had yet. They are taken by serial number and not by time, so a clock that is set
 * back hides none. The public methods are for one thread other than the history's.
 */
public final class ReadingQueue {

    private static final Logger LOG = LoggerFactory.getLogger("history");

    /** A reading, at a time in Unix milliseconds. Flags are 1 or 0. */
    public record Entry(SensorConfig sensor, Measurement kind, long time, Values values) {}

    /** Readings from the head of the queue. */
    public static final class Batch {
        private final List<Entry> entries = new ArrayList<>();
        private final Map<QueueCursor, Long> ends = new HashMap<>();

        private Batch() {}

        public List<Entry> entries() {
            return entries;
        }
    }

    private final HistoryStore store;
    private final List<SensorConfig> sensors;
    private final String destination;
    private final Executor historyThread;
    private final Semaphore saves = new Semaphore(0);
    private final AtomicLong lost = new AtomicLong();
    private volatile OptionalLong backlog = OptionalLong.empty();
    private List<QueueCursor> cursors = List.of();

    /** The {@link HistoryStore#fileGeneration} that the cursors belong to. */
    private int generation = -1;

    ReadingQueue(HistoryStore store, List<SensorConfig> sensors, String destination, Executor historyThread) {
        this.store = store;
        this.sensors = sensors;
        this.destination = destination;
        this.historyThread = historyThread;
    }

    /** How many saved readings wait; empty until the file has been read. For any thread. */
    public OptionalLong backlog() {
        return backlog;
    }

    /** How many readings were found deleted before they had been taken, since the start. For any thread. */
    public long lost() {
        return lost.get();
    }

    /** Up to this many of the oldest readings, shared among the sensors. They stay in the queue. */
    public Batch peek(int limit) throws IOException, InterruptedException {
        saves.drainPermits();
        FutureTask<Batch> task = new FutureTask<>(() -> store.use(database -> read(database, limit)));
        historyThread.execute(task);
        try {
            return task.get();
        } catch (ExecutionException e) {
            throw new IOException(
                    "cannot read the history: " + Messages.why(e.getCause() == null ? e : e.getCause()), e);
        }
    }

    /** Moves the cursors past a batch. They reach the disk with the history's next commit, which spares it a sync. */
    public void remove(Batch batch) {
        historyThread.execute(() -> {
            batch.ends.forEach(QueueCursor::advanceTo);
            backlog = OptionalLong.of(waiting());
        });
    }

    /** Waits until the history has been saved since the last {@link #peek}. */
    public void awaitSave() throws InterruptedException {
        saves.acquire();
    }

    /** Call this inside the history's transaction. */
    void saveCursors(Connection database) throws SQLException {
        if (generation == store.fileGeneration()) {
            for (QueueCursor cursor : cursors) {
                cursor.save(database);
            }
        }
    }

    void afterSave() {
        try {
            store.use(this::refresh);
        } catch (SQLException | IOException reportedByTheNextPeek) {
            backlog = OptionalLong.empty();
        }
        saves.drainPermits();
        saves.release();
    }

    private Batch read(Connection database, int limit) throws SQLException {
        Batch batch = new Batch();
        // Shortest first, so that what one sensor leaves of its share goes to the others.
        List<QueueCursor> byBacklog = refresh(database).stream()
                .sorted(Comparator.comparingLong(QueueCursor::waiting))
                .toList();
        for (int i = 0; i < byBacklog.size(); i++) {
            int share = (limit - batch.entries.size()) / (byBacklog.size() - i);
            batch.ends.put(byBacklog.get(i), byBacklog.get(i).read(database, share, batch.entries));
        }
        return batch;
    }

    private List<QueueCursor> refresh(Connection database) throws SQLException {
        if (generation != store.fileGeneration()) {
            List<QueueCursor> opened = open(database);
            countLost(waiting(), "history.db was damaged or removed");
            cursors = opened;
            generation = store.fileGeneration();
        }
        long deleted = 0;
        try {
            for (QueueCursor cursor : cursors) {
                deleted += cursor.skipDeleted(database);
            }
        } finally {
            countLost(deleted, "they waited for longer than history.readings keeps them");
        }
        backlog = OptionalLong.of(waiting());
        return cursors;
    }

    private List<QueueCursor> open(Connection database) throws SQLException {
        try (Statement sql = database.createStatement()) {

            sql.execute("CREATE TABLE IF NOT EXISTS cursors (sensor INTEGER NOT NULL, destination TEXT NOT NULL,"
                    + " serial INTEGER NOT NULL, PRIMARY KEY (sensor, destination)) WITHOUT ROWID");
        }
        List<QueueCursor> opened = new ArrayList<>();
        for (SensorConfig sensor : sensors) {
            opened.add(new QueueCursor(database, store.sensor(sensor.id()), sensor, destination));
        }
        return opened;
    }

    private long waiting() {
        return cursors.stream().mapToLong(QueueCursor::waiting).sum();
    }

    private void countLost(long readings, String reason) {
        if (readings > 0) {
            lost.addAndGet(readings);
            LOG.warn("{} readings were lost before they could be pushed: {}", readings, reason);
        }
    }
}
