package dev.luxd.server.history;

import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** {@code history.db}: opens it, makes its tables, and sets it aside if it is damaged. For one thread. */
final class HistoryFile implements AutoCloseable {
    private static final int VERSION = 1;

    /** A commit writes whole pages, so small ones spare the flash memory. */
    private static final int PAGE_SIZE = 1024;

    /** The write-ahead log is copied into the file after so many pages. The rarer that is, the fewer pages are copied twice. */
    private static final int CHECKPOINT_PAGES = 8000;

    /** A row's key is its sensor's id, shifted left by this, plus its time or its serial number. */
    static final int SENSOR_SHIFT = 44;

    private static final int CACHE_KILOBYTES = 512;

    private static final String KEY = "key INTEGER PRIMARY KEY, sensor INTEGER AS (key >> " + SENSOR_SHIFT + ")";
    private static final String FROM_KEY = "INTEGER AS (key - (sensor << " + SENSOR_SHIFT + "))";

    /**
     * The columns of the fields are added as sensors need them. With one integer as its key, a table needs no index and
     * grows at its end, which halves what a commit writes.
     */
    private static final List<String> TABLES = List.of(
            "sensors (id INTEGER PRIMARY KEY, name TEXT NOT NULL, simulated INTEGER NOT NULL, UNIQUE (name, simulated))",
            "readings (%s, serial %s, time INTEGER NOT NULL, kind TEXT NOT NULL, span INTEGER NOT NULL)"
                    .formatted(KEY, FROM_KEY),
            "minutes (%s, time %s)".formatted(KEY, FROM_KEY),
            "hours (%s, time %s, first_serial INTEGER, last_serial INTEGER)".formatted(KEY, FROM_KEY));

    private final Path path;
    private final SqliteLibrary library = new SqliteLibrary();
    private @Nullable Connection connection;
    private int generation;

    HistoryFile(Path path) {
        this.path = path;
    }

    Path path() {
        return path;
    }

    /** Grows whenever an empty file is begun. */
    int generation() {
        return generation;
    }

    /** The open database. It is opened anew after {@link #close}, and if the file has been removed. */
    Connection connection() throws SQLException, IOException {
        if (Files.notExists(path)) {
            close();
        }
        if (connection == null) {
            library.load();
            Files.createDirectories(path.toAbsolutePath().getParent());
            SQLiteConfig config = new SQLiteConfig();
            config.setBusyTimeout(2000);
            Connection opened = config.createConnection(
                    "jdbc:sqlite:" + path.toAbsolutePath().toUri());
            try {
                prepare(opened);
            } catch (SQLException | IOException e) {
                opened.close();
                throw e;
            }
            connection = opened;
        }
        return connection;
    }

    private void prepare(Connection database) throws SQLException, IOException {
        try (Statement sql = database.createStatement()) {
            int version;
            try (ResultSet row = sql.executeQuery("PRAGMA user_version")) {
                row.next();
                version = row.getInt(1);
            }
            if (version > VERSION) {
                throw new IOException("it has format version " + version + ", and this luxd knows only " + VERSION
                        + "; upgrade luxd, or move the file away");
            }
            sql.execute("PRAGMA page_size = " + PAGE_SIZE);
            sql.execute("PRAGMA cache_size = -" + CACHE_KILOBYTES);
            sql.execute("PRAGMA journal_mode = WAL");
            sql.execute("PRAGMA wal_autocheckpoint = " + CHECKPOINT_PAGES);
            sql.execute("PRAGMA journal_size_limit = " + CHECKPOINT_PAGES * PAGE_SIZE * 5 / 4);
            // With less, a power cut can lose minutes that were committed.
            sql.execute("PRAGMA synchronous = FULL");
            if (version < VERSION) {
                generation++;
                for (String table : TABLES) {
                    sql.execute("CREATE TABLE IF NOT EXISTS " + table);
                }
                sql.execute("PRAGMA user_version = " + VERSION);
            }
        }
    }

    static boolean isDamage(Exception failure) {
        return failure instanceof SQLException sql
                && (sql.getErrorCode() == SQLiteErrorCode.SQLITE_CORRUPT.code
                        || sql.getErrorCode() == SQLiteErrorCode.SQLITE_NOTADB.code);
    }

    /** Renames the file and its write-ahead log, so that the next use starts an empty one. Gives the new name. */
    Path setAside(Instant now) throws IOException {
        close();
        Path aside = path.resolveSibling("history-damaged-" + now.toEpochMilli() + ".db");
        for (String suffix : List.of("-wal", "-shm", "")) {
            Path part = Path.of(path + suffix);
            if (Files.exists(part)) {
                Files.move(part, Path.of(aside + suffix));
            }
        }
        return aside;
    }

    /** An open transaction is rolled back. */
    @Override
    public void close() {
        Connection open = connection;
        connection = null;
        try {
            if (open != null) {
                open.close();
            }
        } catch (SQLException e) {
            LoggerFactory.getLogger("history").warn("cannot close {}: {}", path, Messages.why(e));
        }
    }
}
