package dev.luxd.server.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import dev.luxd.sensors.text.TextFiles;
import dev.luxd.server.state.AtomicFile;
import dev.luxd.server.text.Messages;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * {@code mqtt.json}: the server's id in Home Assistant, and what it has left with the broker, so that a later run can
 * take that back. No fault of this file stops anything.
 */
final class RetainedTopicsFile {
    private static final Logger LOG = LoggerFactory.getLogger("mqtt");
    private static final int VERSION = 1;
    private static final int MAX_SIZE = 1 << 20;

    private final Path file;

    /** For each topic, the platform of each entity that it announces. */
    private final Map<String, Map<String, String>> topics = new TreeMap<>();

    private String id;
    private boolean changed;
    private boolean fromLaterVersion;
    private boolean failureLogged;

    /** Reads the file if there is one, and writes nothing. */
    RetainedTopicsFile(Path stateDir, String serverName) {
        this.file = stateDir.resolve("mqtt.json");
        this.id = firstId(serverName);
        try {
            if (Files.exists(file)) {
                read();
            }
        } catch (IOException e) {
            topics.clear();
            LOG.warn(
                    "cannot use {} ({}); sensors that were removed before now may stay in Home Assistant",
                    file,
                    e instanceof JacksonException ? "it is not JSON" : Messages.why(e));
        }
    }

    String id() {
        return id;
    }

    Set<String> topics() {
        return Set.copyOf(topics.keySet());
    }

    Map<String, String> entities(String topic) {
        return topics.getOrDefault(topic, Map.of());
    }

    void remember(String topic, Map<String, String> entities) {
        changed |= !entities.equals(topics.put(topic, new TreeMap<>(entities)));
    }

    void forget(String topic) {
        changed |= topics.remove(topic) != null;
    }

    /** Writes the file if anything has changed. */
    void save() {
        if (!changed || fromLaterVersion) {
            return;
        }
        try {
            AtomicFile.replace(file, JsonTree.write(Map.of("version", VERSION, "id", id, "retained", topics)));
            changed = false;
        } catch (IOException e) {
            if (!failureLogged) {
                LOG.warn("cannot write {} ({}); a removed sensor will stay in Home Assistant", file, Messages.why(e));
            }
            failureLogged = true;
        }
    }

    private void read() throws IOException {
        if (!Files.isRegularFile(file) || Files.size(file) > MAX_SIZE) {
            throw new IOException("it is not a plain file of at most 1 MB");
        }
        Map<String, Object> content;
        try (BufferedReader text = TextFiles.open(file)) {
            content = JsonTree.read(text);
        }
        String version = text(content.getOrDefault("version", ""), "[1-9]\\d{0,8}");
        fromLaterVersion = Integer.parseInt(version) > VERSION;
        id = text(content.getOrDefault("id", ""), "[\\w-]{1,64}");
        if (fromLaterVersion) {
            throw new IOException("a later luxd wrote it, so it is left alone");
        }
        for (Map.Entry<?, ?> topic :
                object(content.getOrDefault("retained", "")).entrySet()) {
            Map<String, String> entities = new TreeMap<>();
            for (Map.Entry<?, ?> entity : object(topic.getValue()).entrySet()) {
                entities.put(
                        text(entity.getKey(), "\\w{1,64}"),
                        text(entity.getValue(), "sensor|binary_sensor|number|select|switch"));
            }
            topics.put(text(topic.getKey(), "[^+#\\p{C}]{1,8192}"), entities);
        }
    }

    private static String text(Object value, String pattern) throws IOException {
        if (value instanceof String text && text.matches(pattern)) {
            return text;
        }
        throw new IOException("it is damaged");
    }

    private static Map<?, ?> object(Object value) throws IOException {
        if (value instanceof Map<?, ?> members) {
            return members;
        }
        throw new IOException("it is damaged");
    }

    /** Not random, so that a server whose file is lost or cannot be written keeps its devices. */
    private static String firstId(String serverName) {
        String machine;
        try {
            machine = Files.readString(Path.of("/etc/machine-id")).strip();
        } catch (IOException none) {
            machine = "";
        }
        byte[] source = ("luxd/" + machine + "/" + serverName).getBytes(UTF_8);
        return UUID.nameUUIDFromBytes(source).toString().substring(24);
    }
}
