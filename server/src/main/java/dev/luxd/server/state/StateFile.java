package dev.luxd.server.state;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.text.TextFiles;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsStore;
import dev.luxd.server.text.Messages;
import dev.luxd.server.text.ThrottledLog;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The stored settings of all sensors, in one file that is replaced atomically. One server at a time may use it. */
public final class StateFile implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("state");

    private static final String STATE_FILE = "state.json";
    private static final String LOCK_FILE = "lock";

    private final Path folder;
    private final Path file;
    private final ThrottledLog failures = new ThrottledLog(LOG, Timebase.SYSTEM);
    private @Nullable FileChannel lock;
    private Map<String, StateFormat.Section> sections;
    private Map<String, StateFormat.Section> onDisk;

    /** What is wrong with the file as it was found. */
    private volatile Optional<String> damage = Optional.empty();

    /** Where that file now is. */
    private volatile Optional<Path> setAside = Optional.empty();

    private StateFile(Path folder) throws IOException {
        this.folder = folder;
        this.file = folder.resolve(STATE_FILE);
        this.sections = Map.of();
        try {
            this.sections = read();
        } catch (Damaged e) {
            this.damage = Optional.of(Messages.why(e));
        }
        this.onDisk = sections;
    }

    /**
     * Reads the folder's state, and writes nothing.
     *
     * @throws IOException if the file is unreadable or from a later version
     */
    public static StateFile open(Path folder) throws IOException {
        return new StateFile(folder);
    }

    /** Whether the folder has stored settings that this user may read. */
    public static boolean isReadable(Path folder) {
        return Files.isReadable(folder.resolve(STATE_FILE));
    }

    /** Whether a running server has locked the folder. False if this user cannot tell. */
    public static boolean isInUse(Path folder) {
        try (FileChannel channel = FileChannel.open(folder.resolve(LOCK_FILE))) {
            return channel.tryLock(0, Long.MAX_VALUE, true) == null;
        } catch (IOException missingOrUnreadable) {
            return false;
        }
    }

    /**
     * The settings that a sensor starts with: stored values over configured ones, except where the configuration
     * has been edited since they were stored. If the stored ones cannot be used, the sensor starts from the configuration,
     * and the file counts as damaged.
     */
    public synchronized Values restore(SensorConfig sensor) {
        SensorSettings rules = sensor.settings();
        Values configured = rules.implied(sensor.configured());
        Values withoutStored = rules.defaults().with(configured);
        Map<String, StateFormat.Stored> kept = new TreeMap<>(storedFor(sensor));
        Values settings = withoutStored;
        boolean rangeEdited = rules.ranged().stream().anyMatch(field -> isEdited(field, configured, kept));
        for (Setting setting : rules.schema().settings()) {
            Field field = setting.field();
            StateFormat.Stored stored = kept.get(field.name());
            boolean isAutoOfEditedRange = rangeEdited && field.equals(SensorSettings.AUTO);
            if (isAutoOfEditedRange || isEdited(field, configured, kept)) {
                kept.remove(field.name());
            } else if (stored != null && stored.value().isPresent()) {
                Optional<Value> value = setting.snap(stored.value().get());
                if (value.isEmpty()) {
                    discardStored(sensor, sensor.id() + " has an impossible " + field.name());
                    return withoutStored;
                }
                settings = settings.with(field, value.get());
            }
        }
        Optional<String> conflict = rules.type().conflict(settings);
        if (conflict.isPresent()) {
            discardStored(
                    sensor, "the settings of " + sensor.id() + " do not fit its configuration: " + conflict.get());
            return withoutStored;
        }
        if (!storedFor(sensor).isEmpty()) {
            sections = with(sensor, kept);
        }
        return settings;
    }

    private void discardStored(SensorConfig sensor, String why) {
        damage = Optional.of(describeDamage(why));
        sections = with(sensor, Map.of());
    }

    /** Why stored settings were not used, if so. */
    public Optional<String> damage() {
        return damage;
    }

    /** The fields that the state adds to {@code /status}. */
    public Values status() {
        return damage.map(cause -> Values.NONE.with(new Field("state_error", Unit.NONE), report(cause)))
                .orElse(Values.NONE);
    }

    private String report(String cause) {
        return cause + "; the configured settings are used in its place"
                + setAside.map(path -> ", and it is kept as " + path.getFileName())
                        .orElse("");
    }

    /**
     * Locks the folder for this server, and removes from the file what {@link #restore} dropped. A folder that cannot be
     * written is only reported: the sensors can still be read.
     *
     * @throws IOException if another server has it
     */
    public synchronized void claim() throws IOException {
        try {
            write(sections);
            lock();
        } catch (InUse e) {
            throw e;
        } catch (IOException e) {
            LOG.error(
                    "{}; every PUT will be refused until that is put right",
                    unwritable(e).getMessage());
        }
        damage.ifPresent(cause -> LOG.error("{}", report(cause)));
    }

    /** Where one sensor keeps its changes. */
    public SettingsStore storeFor(SensorConfig sensor) {
        return changed -> save(sensor, changed);
    }

    @Override
    public synchronized void close() throws IOException {
        if (lock != null) {
            lock.close();
        }
    }

    private synchronized void save(SensorConfig sensor, Values changed) throws IOException {
        Map<String, StateFormat.Stored> settings = new TreeMap<>(storedFor(sensor));
        changed.entries()
                .forEach((field, value) ->
                        settings.put(field.name(), new StateFormat.Stored(Optional.of(value), Optional.empty())));
        Map<String, StateFormat.Section> next = with(sensor, settings);
        try {
            write(next);
        } catch (IOException e) {
            IOException explained = unwritable(e);
            failures.warn(Messages.why(explained), null);
            throw explained;
        }
        sections = next;
    }

    /** The state with these stored values. The configured values are recorded too, to detect later edits of them. */
    private Map<String, StateFormat.Section> with(SensorConfig sensor, Map<String, StateFormat.Stored> stored) {
        Map<String, StateFormat.Stored> settings = new TreeMap<>(stored);
        Values configured = sensor.settings().implied(sensor.configured());
        for (Field field : sensor.settings().schema().fields()) {
            Optional<Value> value =
                    Optional.ofNullable(stored.get(field.name())).flatMap(StateFormat.Stored::value);
            settings.put(field.name(), new StateFormat.Stored(value, configured.get(field)));
        }
        settings.values()
                .removeIf(entry -> entry.value().isEmpty() && entry.configured().isEmpty());
        Map<String, StateFormat.Section> next = new TreeMap<>(sections);
        next.put(key(sensor), new StateFormat.Section(settings));
        return next;
    }

    private static boolean isEdited(Field field, Values configured, Map<String, StateFormat.Stored> stored) {
        Optional<Value> then = Optional.ofNullable(stored.get(field.name())).flatMap(StateFormat.Stored::configured);
        return configured.get(field).isPresent() && !configured.get(field).equals(then);
    }

    private Map<String, StateFormat.Stored> storedFor(SensorConfig sensor) {
        return sections.getOrDefault(key(sensor), new StateFormat.Section(Map.of()))
                .settings();
    }

    /** With the chip in the key, a sensor that is swapped for another kind starts afresh and nothing is lost. */
    private static String key(SensorConfig sensor) {
        return sensor.id() + "/" + sensor.type().name();
    }

    private Map<String, StateFormat.Section> read() throws IOException {
        if (Files.notExists(file) || !Files.isDirectory(folder)) {
            return Map.of();
        }
        try (BufferedReader text = TextFiles.open(file)) {
            return StateFormat.read(text);
        } catch (StateFormat.Newer e) {
            throw new IOException(
                    file + " " + e.getMessage() + "; upgrade luxd, or move the file away to start afresh", e);
        } catch (FileSystemException e) {
            throw new IOException("cannot read " + file + ": " + Messages.why(e), e);
        } catch (IOException e) {
            throw new Damaged(describeDamage(Messages.why(e)));
        }
    }

    private void write(Map<String, StateFormat.Section> next) throws IOException {
        if (damage.isPresent() && setAside.isEmpty()) {
            moveAside();
        }
        if (next.equals(onDisk)) {
            return;
        }
        lock();
        Map<String, StateFormat.Section> found = read();
        if (!found.isEmpty() && !found.equals(onDisk)) {
            throw new IOException("something else has changed state.json; restart luxd to take that in");
        }
        try {
            AtomicFile.replace(file, StateFormat.write(next));
            onDisk = next;
        } catch (IOException e) {
            // Syncing the folder can fail after the rename. The change is refused, so it must be taken back.
            if (read().equals(next)) {
                try {
                    AtomicFile.replace(file, StateFormat.write(found));
                } finally {
                    onDisk = read();
                }
            }
            throw e;
        }
    }

    /** Renames the damaged file. The next write stores the settings from it that were still usable. */
    private void moveAside() throws IOException {
        lock();
        Path aside = folder.resolve("state-damaged-" + Instant.now().toEpochMilli() + ".json");
        if (Files.exists(file)) {
            Files.move(file, aside);
        }
        setAside = Optional.of(aside);
        onDisk = Map.of();
    }

    private void lock() throws IOException {
        Files.createDirectories(folder);
        if (lock != null) {
            return;
        }
        FileChannel channel =
                FileChannel.open(folder.resolve(LOCK_FILE), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (channel.tryLock() == null) {
            channel.close();
            throw new InUse("another luxd is using the state folder " + folder + "; give each its own --state-dir");
        }
        lock = channel;
    }

    private String describeDamage(String how) {
        return Messages.printable(file + " is damaged (" + how + ")");
    }

    private IOException unwritable(IOException cause) {
        return new IOException("cannot store settings in " + folder + ": " + Messages.why(cause), cause);
    }

    private static final class Damaged extends IOException {
        private static final long serialVersionUID = 1;

        Damaged(String message) {
            super(message);
        }
    }

    private static final class InUse extends IOException {
        private static final long serialVersionUID = 1;

        InUse(String message) {
            super(message);
        }
    }
}
