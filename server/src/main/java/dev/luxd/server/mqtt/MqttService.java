package dev.luxd.server.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.chip.Values;
import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.MqttConfig;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.SensorView;
import dev.luxd.server.resource.Subscriptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The server's MQTT client. Nothing else ever waits for it, or for the broker. */
public final class MqttService implements AutoCloseable {
    private static final Duration KEEP_ALIVE = Duration.ofSeconds(30);

    private final MqttConfig config;
    private final Topics topics;
    private final MqttThread thread = new MqttThread();
    private final Outbox outbox = new Outbox(thread);
    private final MqttStatus status;
    private final BrokerConnection connection;
    private final RetainedTopicsFile file;
    private final Map<String, Resource> settingsBySensor = new LinkedHashMap<>();
    private final List<SensorPublisher> publishers = new ArrayList<>();
    private final List<DeviceAnnouncer> announcers = new ArrayList<>();
    private final CommandHandler commands;
    private final Subscriptions subscriptions = new Subscriptions();

    /** The broker is not contacted until {@link #start}. */
    public MqttService(Configuration server, ResourceTree tree, WritePolicy policy) {
        config = server.mqtt().orElseThrow();
        topics = new Topics(config.topic());
        status = new MqttStatus(config.broker());
        connection = new BrokerConnection(config.broker(), topics.serverStatus(), KEEP_ALIVE, thread, outbox, status);
        file = new RetainedTopicsFile(server.stateDir(), server.name());
        commands = new CommandHandler(settingsBySensor, policy, status);
        for (SensorView sensor : tree.sensors()) {
            String id = sensor.config().id();
            Resource settings = tree.find(List.of("sensors", id, "settings"));
            settingsBySensor.put(id, settings);
            Optional<DeviceAnnouncer> announcer =
                    config.discoveryPrefix().map(unused -> new DeviceAnnouncer(sensor, config, file, outbox));
            announcer.ifPresent(announcers::add);
            publishers.add(new SensorPublisher(
                    sensor,
                    settings,
                    topics,
                    config.every(),
                    thread,
                    outbox,
                    reading -> announcer.isPresent() && announcer.get().learnFrom(reading)));
        }
    }

    /** Returns at once, whether or not the broker can be reached. */
    public void start() {
        publishers.forEach(publisher -> publisher.start(subscriptions));
        connection.start(this::connected);
    }

    /** The fields that MQTT adds to {@code /status}. */
    public Values status() {
        return status.fields(outbox.backlog());
    }

    private void connected() {
        if (config.write()) {
            connection.subscribe(topics.command("+", "+"), commands::handle);
        }
        config.discoveryPrefix()
                .ifPresent(prefix -> connection.subscribe(prefix + "/status", birth -> {
                    if (new String(birth.getPayloadAsBytes(), UTF_8).equals("online")) {
                        publishAll();
                    }
                }));
        clearUnusedTopics();
        publishAll();
    }

    /** The server's "online" comes last, after the retained messages of an earlier run have been replaced. */
    private void publishAll() {
        announcers.forEach(DeviceAnnouncer::announce);
        file.save();
        publishers.forEach(SensorPublisher::publishAll);
        outbox.put(Message.availability(topics.serverStatus(), true));
    }

    /** Takes back what earlier runs retained for sensors or under names that are no longer configured. */
    private void clearUnusedTopics() {
        Set<String> used = new HashSet<>(Set.of(topics.serverStatus()));
        settingsBySensor.keySet().forEach(id -> used.addAll(List.of(topics.status(id), topics.settings(id))));
        used.forEach(topic -> file.remember(topic, Map.of()));
        announcers.forEach(announcer -> used.add(announcer.topic()));

        Set<String> unanswered = new HashSet<>(file.topics());
        unanswered.removeAll(used);
        for (String topic : List.copyOf(unanswered)) {
            outbox.put(Message.clearing(topic).whenAnswered(() -> {
                file.forget(topic);
                unanswered.remove(topic);
                if (unanswered.isEmpty()) {
                    file.save();
                }
            }));
        }
    }

    @Override
    public void close() {
        subscriptions.close();
        connection.close();
        thread.close();
    }
}
