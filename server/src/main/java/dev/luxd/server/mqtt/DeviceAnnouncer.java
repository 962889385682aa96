package dev.luxd.server.mqtt;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Version;
import dev.luxd.server.config.MqttConfig;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.config.SensorSource;
import dev.luxd.server.resource.ReadingKind;
import dev.luxd.server.resource.SensorView;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Describes one sensor to Home Assistant, as a device. Call it on the MQTT thread. */
final class DeviceAnnouncer {
    private final SensorConfig sensor;
    private final Topics topics;
    private final SensorEntities entities;
    private final RetainedTopicsFile file;
    private final Outbox outbox;
    private final String topic;
    private final String deviceId;

    /** A kernel driver's description has every field that some driver gives; only its frames tell which it has. */
    private final boolean learnsFields;

    private final Set<Field> seen = new HashSet<>();

    DeviceAnnouncer(SensorView view, MqttConfig config, RetainedTopicsFile file, Outbox outbox) {
        this.sensor = view.config();
        this.topics = new Topics(config.topic());
        this.entities = new SensorEntities(view, topics, config.write());
        this.file = file;
        this.outbox = outbox;
        this.topic =
                "%s/device/luxd_%s/%s/config".formatted(config.discoveryPrefix().orElseThrow(), file.id(), sensor.id());
        this.deviceId = "luxd_" + file.id() + "_" + sensor.id();
        this.learnsFields = sensor.source() instanceof SensorSource.Iio;
    }

    String topic() {
        return topic;
    }

    /**
     * Publishes the device; the caller saves the file. Home Assistant removes an entity only if one message reduces it
     * to its platform, and the next leaves it out.
     */
    void announce() {
        List<Entity> current = entities.list(this::gives);
        Map<String, String> platforms = new HashMap<>();
        current.forEach(entity -> platforms.put(entity.key(), entity.platform()));
        Map<String, String> removed = new HashMap<>(file.entities(topic));
        removed.entrySet().removeAll(platforms.entrySet());
        platforms.putAll(removed);
        file.remember(topic, platforms);

        Message message = Message.retained(topic, payload(current, removed));
        outbox.put(removed.isEmpty() ? message : message.whenAnswered(() -> finishRemoval(removed)));
    }

    /** Announces the device again if this light reading shows that it has more entities, and says whether it did. */
    boolean learnFrom(Values reading) {
        if (!learnsFields || seen.containsAll(reading.entries().keySet())) {
            return false;
        }
        int before = entities.list(this::gives).size();
        seen.addAll(reading.entries().keySet());
        if (entities.list(this::gives).size() == before) {
            return false;
        }
        announce();
        file.save();
        return true;
    }

    /** What an earlier run saw counts too: a sensor has no colour in the dark, and no fields while it is absent. */
    private boolean gives(Field field) {
        if (!learnsFields || seen.contains(field)) {
            return true;
        }
        return file.entities(topic).containsKey(SensorEntities.key(ReadingKind.LIGHT, field));
    }

    private void finishRemoval(Map<String, String> removed) {
        Map<String, String> left = new HashMap<>(file.entities(topic));
        left.entrySet().removeAll(removed.entrySet());
        file.remember(topic, left);
        announce();
        file.save();
    }

    private byte[] payload(List<Entity> current, Map<String, String> removed) {
        Map<String, Object> components = new LinkedHashMap<>();
        for (Entity entity : current) {
            // No sensor's id has a dot, so two pairs of id and key never give the same text.
            Entity whole = entity.with("platform", entity.platform()).with("unique_id", deviceId + "." + entity.key());
            components.put(entity.key(), whole.options());
        }
        removed.forEach((key, platform) -> components.put(key, Map.of("platform", platform)));

        String label = sensor.simulated() ? " (simulated)" : "";
        Map<String, Object> payload = new LinkedHashMap<>();
        payload.put(
                "device",
                Map.of(
                        "identifiers", List.of(deviceId),
                        "name", sensor.title().orElse(sensor.id()) + label,
                        "model", sensor.type().name().toUpperCase(Locale.ROOT) + label));
        payload.put("origin", Map.of("name", "luxd", "sw_version", Version.NUMBER));
        payload.put(
                "availability",
                List.of(Map.of("topic", topics.serverStatus()), Map.of("topic", topics.status(sensor.id()))));
        payload.put("availability_mode", "all");
        payload.put("components", components);
        return JsonTree.write(payload);
    }
}
