package dev.luxd.server.mqtt;

import static dev.luxd.server.mqtt.HomeAssistantRules.JSON;
import static dev.luxd.server.mqtt.HomeAssistantRules.keys;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What Home Assistant gets from a real broker. */
class DiscoveryTest {
    @TempDir
    Path folder;

    private Mosquitto broker;

    @BeforeEach
    void startBroker() throws Exception {
        broker = new Mosquitto(folder).start();
    }

    @AfterEach
    void stopBroker() throws Exception {
        if (broker != null) {
            broker.close();
        }
    }

    private TestServer serve(String mqttKeys, String rest) throws IOException {
        broker.forget();
        return new TestServer(
                folder, "mqtt: {uri: '%s', every: 100ms, %s}\n%s".formatted(broker.uri(), mqttKeys, rest));
    }

    private static String configOf(String sensor) {
        return "homeassistant/device/.*/" + sensor + "/config";
    }

    private JsonNode entities(String sensor, String part) throws IOException {
        return JSON.readTree(broker.awaitLast(configOf(sensor), part)).get("components");
    }

    private void write(String file, String text) throws IOException {
        Files.createDirectories(folder.resolve(file).getParent());
        Files.writeString(folder.resolve(file), text + "\n");
    }

    @Test
    void everyChipObeysTheRulesInNormalLightSaturatedAndUnplugged() throws Exception {
        List<String> chips = Chips.all().stream().map(Chip::name).toList();
        String sensors = chips.stream()
                .map(chip -> "  %s: {chip: %1$s, bus: simulated, interval: 200ms, light-source: led}\n".formatted(chip))
                .collect(Collectors.joining("", "name: lab.example\nhistory: {}\nsensors:\n", ""));
        try (TestServer server = serve("write: on", sensors)) {
            chips.forEach(chip -> broker.awaitLast("luxd/lab.example/" + chip + "/als", "\"saturated\":false"));
            broker.awaitLast(".*/vd6283/flicker", "risk");
            CommandRun.ok("set " + server.uri("coap") + "/simulation illuminance=1000000");
            chips.forEach(chip -> broker.awaitLast(".*/" + chip + "/als", "\"saturated\":true"));
            CommandRun.ok("set " + server.uri("coap") + "/simulation unplugged=on");
            for (String chip : chips) {
                broker.awaitLast(".*/" + chip + "/als", "error");
                broker.awaitLast(".*/" + chip + "/status", "offline");
            }
        }
        assertThat(checkEverything()).hasSameSizeAs(chips);
        assertThat(entities("vd6283", "")
                        .get("settings_gain_red")
                        .get("platform")
                        .asText())
                .isEqualTo("select");

        Files.delete(folder.resolve("state/mqtt.json"));
        try (TestServer server = serve("write: off", sensors)) {
            chips.forEach(chip -> broker.awaitLast(".*/" + chip + "/settings", "interval"));
            broker.awaitLast(".*/vd6283/today", "dli");
        }
        assertThat(checkEverything()).hasSameSizeAs(chips).noneMatch(device -> device.contains("command_topic"));
    }

    /** Checks each device, renders each template on each payload of its topic, and gives the devices. */
    private List<String> checkEverything() throws Exception {
        List<Mosquitto.Seen> messages = broker.messages();
        List<String> devices = new ArrayList<>();
        List<JsonNode> entities = new ArrayList<>();
        for (Mosquitto.Seen message : messages) {
            if (message.topic().endsWith("/config")) {
                HomeAssistantRules.checkDevice(message);
                JsonNode device = JSON.readTree(message.payload());
                device.get("components").forEach(entities::add);
                assertThat(messages.stream().map(Mosquitto.Seen::topic))
                        .containsAll(device.get("availability").findValuesAsText("topic"));
                devices.add(message.payload());
            } else {
                assertThat(message.retained()).isEqualTo(message.topic().matches(".*/(status|settings|ready)"));
            }
        }
        assertThat(entities).extracting(entity -> entity.get("unique_id")).doesNotHaveDuplicates();

        List<List<String>> cases = new ArrayList<>();
        List<JsonNode> owners = new ArrayList<>();
        Map<String, Set<String>> shown = new HashMap<>();
        for (JsonNode entity : entities) {
            String topic = entity.get("state_topic").asText();
            shown.computeIfAbsent(topic, any -> new HashSet<>()).add(field(entity));
            List<String> payloads = new ArrayList<>(List.of("{}"));
            messages.stream().filter(each -> each.topic().equals(topic)).forEach(each -> payloads.add(each.payload()));
            if (entity.get("platform").asText().equals("select")) {
                entity.get("options")
                        .forEach(each -> payloads.add("{\"%s\":%s}".formatted(field(entity), each.asText())));
            }
            for (String payload : payloads) {
                cases.add(List.of(entity.get("value_template").asText(), payload));
                owners.add(entity);
            }
        }
        List<String> states = HomeAssistantRules.render(folder, cases);
        for (int i = 0; i < cases.size(); i++) {
            checkState(owners.get(i), JSON.readTree(cases.get(i).get(1)), states.get(i));
        }
        for (Mosquitto.Seen message : messages) {
            if (message.topic().matches(".*/(als|flicker|proximity|today|settings)")) {
                assertThat(keys(JSON.readTree(message.payload())))
                        .as("fields of %s with an entity", message.topic())
                        .filteredOn(key -> !key.matches("time|simulated|error|exposure|gain.*"))
                        .isSubsetOf(shown.get(message.topic()));
            }
        }
        return devices;
    }

    private static String field(JsonNode entity) {
        return entity.get("unique_id").asText().replaceFirst(".*\\.[a-z]+_", "");
    }

    private static void checkState(JsonNode entity, JsonNode payload, String state) {
        JsonNode value = payload.get(field(entity));
        if (value == null) {
            assertThat(state).isEqualTo("None");
            return;
        }
        HomeAssistantRules.checkState(entity, state);
        if (value.isNumber()) {
            double scale = entity.path("unit_of_measurement").asText().equals("%") ? 100 : 1;
            assertThat(Double.parseDouble(state)).isCloseTo(value.asDouble() * scale, within(0.001));
        } else if (value.isBoolean()) {
            assertThat(state).isEqualTo(value.asBoolean() ? "ON" : "OFF");
        } else {
            assertThat(state).isEqualTo(value.asText());
        }
    }

    @Test
    void onlyCommonlyWantedEntitiesAreEnabled() throws Exception {
        try (TestServer server = serve("", "sensors: {s: {chip: vd6283, bus: simulated, title: 'Desk \"{{ 1 }}\"'}}")) {
            JsonNode entities = entities("s", "\"name\":\"Desk \\\"{{ 1 }}\\\" (simulated)\"");
            assertThat(keys(entities))
                    .contains("als_counts_red", "als_duv", "flicker_svm", "settings_gain_red")
                    .filteredOn(
                            key -> entities.get(key).path("enabled_by_default").asBoolean(true))
                    .containsExactlyInAnyOrder(
                            "als_illuminance",
                            "als_cct",
                            "als_saturated",
                            "flicker_frequency",
                            "flicker_modulation",
                            "flicker_risk",
                            "flicker_reason",
                            "settings_exposure",
                            "settings_interval",
                            "settings_auto",
                            "settings_lux_factor");
        }
    }

    @Test
    void idsOutliveANewNameAndWhatIsNoLongerConfiguredIsRemoved() throws Exception {
        JsonNode before;
        try (TestServer server = serve("", """
                name: old
                sensors:
                  kept: {chip: bh1750, bus: simulated, light-source: led}
                  gone: {chip: bh1750, bus: simulated}
                """)) {
            before = entities("kept", "als_ppfd");
            broker.awaitLast("luxd/old/status", "online");
        }
        try (TestServer server = serve("write: on", """
                name: new
                sensors:
                  kept: {chip: bh1750, bus: simulated, address: 0x5c}
                """)) {
            JsonNode after = entities("kept", "\"platform\":\"switch\"");
            assertThat(after.at("/als_illuminance/unique_id")).isEqualTo(before.at("/als_illuminance/unique_id"));
            assertThat(keys(after)).doesNotContain("als_ppfd");
            assertThat(broker.payloads(configOf("kept")).get(0))
                    .contains("\"als_ppfd\":{\"platform\":\"sensor\"}")
                    .contains("\"settings_auto\":{\"platform\":\"binary_sensor\"}");
            for (String topic :
                    List.of(configOf("gone"), "luxd/old/gone/status", "luxd/old/kept/settings", "luxd/old/status")) {
                broker.awaitLast(topic, String::isEmpty);
            }
            Mosquitto.soon()
                    .untilAsserted(() -> assertThat(folder.resolve("state/mqtt.json"))
                            .content()
                            .doesNotContain("gone", "old", "ppfd"));
        }
        try (TestServer server = serve("home-assistant: off", "sensors: {kept: {chip: bh1750, bus: simulated}}")) {
            broker.awaitLast(configOf("kept"), String::isEmpty);
        }
    }

    @Test
    void aKernelDriversEntitiesAreThoseThatItHasGivenAndStayWhileItIsAbsent() throws Exception {
        String sensors = "name: lab\nsensors: {lid: {chip: iio, device: ./lid, interval: 100ms}}";
        try (TestServer server = serve("", sensors)) {
            assertThat(keys(entities("lid", ""))).containsExactly("settings_interval", "settings_lux_factor");
            write("new/name", "acpi-als");
            write("new/in_illuminance_input", "150");
            Files.move(folder.resolve("new"), folder.resolve("lid"));
            assertThat(keys(entities("lid", "als_")))
                    .containsExactly("als_illuminance", "settings_interval", "settings_lux_factor");
            broker.awaitLast("luxd/lab/lid/als", "\"illuminance\":150");
        }
        Files.move(folder.resolve("lid"), folder.resolve("away"));
        try (TestServer server = serve("", sensors)) {
            assertThat(entities("lid", "").at("/als_illuminance/device_class").asText())
                    .isEqualTo("illuminance");
            broker.awaitLast("luxd/lab/lid/status", "offline");
        }
    }

    @Test
    void everythingIsSentAgainAfterTheBirthMessage() throws Exception {
        String sensors = "name: lab\nsensors: {s: {chip: tsl4531, bus: simulated, interval: 1h}}";
        try (TestServer server = serve("home-assistant: ha/discovery", sensors)) {
            broker.awaitLast("luxd/lab/s/status", "online");
            broker.awaitLast("luxd/lab/status", "online");
            broker.forget();
            broker.publish("ha/discovery/status", "online");
            broker.awaitLast("luxd/lab/status", "online");
            assertThat(broker.payloads("ha/discovery/device/.*/s/config")).hasSize(1);
            assertThat(broker.payloads("luxd/lab/s/als").get(0)).contains("illuminance");
            assertThat(broker.payloads("luxd/lab/s/settings").get(0)).contains("\"interval\":3600");
            assertThat(broker.payloads("luxd/lab/s/status")).containsExactly("online");
        }
    }
}
