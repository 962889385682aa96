package dev.luxd.server.mqtt;

import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import dev.luxd.server.access.Requester;
import dev.luxd.server.access.Role;
import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.format.BodyDecoder;
import dev.luxd.server.format.BodyEntry;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.net.Subnet;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.text.Messages;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;

/** Carries out messages on {@code ID/FIELD/set}. MQTT has no answers, so a refusal is reported like any error. */
final class CommandHandler {
    private final Map<String, Resource> settingsBySensor;
    private final WritePolicy policy;
    private final MqttStatus status;

    /**
     * All of the broker's users count as one. The broker's own address will not do: on loopback it would be exempt from
     * the rate limit, wherever its users are.
     */
    private final Requester brokerUsers = new Requester.Authenticated(Subnet.address("0.0.0.0"), "mqtt", Role.WRITE);

    CommandHandler(Map<String, Resource> settingsBySensor, WritePolicy policy, MqttStatus status) {
        this.settingsBySensor = settingsBySensor;
        this.policy = policy;
        this.status = status;
    }

    void handle(Mqtt5Publish command) {
        List<String> levels = command.getTopic().getLevels();
        String sensor = levels.get(levels.size() - 3);
        String field = levels.get(levels.size() - 2);
        String prefix = "the command " + Messages.quote(sensor + "/" + field + "/set") + " is refused: ";
        byte[] payload = command.getPayloadAsBytes();
        if (command.isRetain()) {
            // An empty one only deletes a retained command.
            if (payload.length > 0) {
                status.refused(prefix + "it is retained, and would be repeated at each connection");
            }
            return;
        }
        try {
            policy.authorize(brokerUsers);
            Resource settings = settingsOf(sensor);
            Values request = settings.check(List.of(entry(field, payload)));
            policy.charge(brokerUsers);
            Future<?> unused = settings.write(request, List.of()).whenComplete((applied, failure) -> {
                if (failure != null) {
                    status.refused(prefix + Messages.why(Refusal.unwrap(failure)));
                }
            });
        } catch (Refusal refusal) {
            status.refused(prefix + refusal.getMessage());
        }
    }

    private Resource settingsOf(String sensor) {
        Resource settings = settingsBySensor.get(sensor);
        if (settings == null) {
            throw Refusal.bad(Messages.unknown("sensor", sensor, settingsBySensor.keySet()));
        }
        return settings;
    }

    /** Pairs that name other settings are refused, since they would get round a broker's rules for each topic. */
    private static BodyEntry entry(String field, byte[] payload) {
        boolean isJson = payload.length > 0 && (payload[0] == '{' || payload[0] == '[');
        List<BodyEntry> entries = isJson ? List.of() : BodyDecoder.values(payload, ContentFormat.TEXT);
        boolean setsOnlyThisField = entries.size() == 1
                && List.of("", field).contains(entries.get(0).name());
        if (field.isEmpty() || !setsOnlyThisField) {
            throw Refusal.bad("name the setting in the topic, and send only its value, such as 100ms or on");
        }
        return new BodyEntry(field, entries.get(0).value(), "", 0);
    }
}
