package dev.luxd.server.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What Home Assistant demands of a discovery message and of states, as read from its source. */
final class HomeAssistantRules {
    static final ObjectMapper JSON = new ObjectMapper();

    private static final Map<String, Set<String>> UNITS = Map.of(
            "illuminance", Set.of("lx"),
            "frequency", Set.of("Hz"),
            "duration", Set.of("d", "h", "min", "s", "ms"),
            "enum", Set.of(""));

    /** An undefined value is an error here, since Home Assistant logs a warning for each. */
    private static final String RENDER = """
            import functools, json, sys, jinja2
            compiled = functools.cache(jinja2.Environment(undefined=jinja2.StrictUndefined).from_string)
            cases = json.load(open(sys.argv[1], encoding="utf-8"))
            print(json.dumps([compiled(t).render(value_json=json.loads(p)).strip() for t, p in cases]))
            """;

    private HomeAssistantRules() {}

    static List<String> keys(JsonNode object) {
        return object.properties().stream().map(Map.Entry::getKey).toList();
    }

    static void checkDevice(Mosquitto.Seen message) throws IOException {
        assertThat(message.topic()).matches("homeassistant/device/([a-zA-Z0-9_-]+/)?[a-zA-Z0-9_-]+/config");
        assertThat(message.retained()).isTrue();
        assertThat(message.qos()).isEqualTo(1);
        JsonNode root = JSON.readTree(message.payload());
        assertThat(keys(root))
                .containsExactlyInAnyOrder("device", "origin", "components", "availability", "availability_mode");
        assertThat(keys(root.get("device"))).containsExactlyInAnyOrder("identifiers", "name", "model");
        assertThat(keys(root.get("origin"))).containsExactlyInAnyOrder("name", "sw_version");
        assertThat(root.get("availability_mode").asText()).isEqualTo("all");
        assertThat(root.get("availability"))
                .hasSize(2)
                .allMatch(each -> keys(each).equals(List.of("topic")));
        assertThat(keys(root.get("components"))).isNotEmpty().allMatch(key -> key.matches("[a-z0-9_]+"));
        root.get("components").forEach(HomeAssistantRules::checkEntity);
    }

    private static void checkEntity(JsonNode entity) {
        String platform = entity.get("platform").asText();
        assertThat(platform).isIn("sensor", "binary_sensor", "number", "select", "switch");
        assertThat(keys(entity))
                .contains("unique_id", "name", "state_topic", "value_template")
                .doesNotContain("object_id", "default_entity_id");
        if (entity.has("device_class")) {
            assertThat(entity.path("unit_of_measurement").asText())
                    .isIn(UNITS.get(entity.get("device_class").asText()));
        }
        boolean isControl = !platform.endsWith("sensor");
        assertThat(entity.has("command_topic")).isEqualTo(isControl);
        assertThat(entity.path("entity_category").asText()).isIn("", isControl ? "config" : "diagnostic");
        if (entity.path("device_class").asText().matches("illuminance|frequency") && entity.has("state_class")) {
            assertThat(entity.get("state_class").asText()).isEqualTo("measurement");
        }
        if (platform.equals("sensor") && entity.has("options")) {
            assertThat(entity.get("options")).isNotEmpty();
            assertThat(entity.get("device_class").asText()).isEqualTo("enum");
            assertThat(keys(entity)).doesNotContain("state_class", "unit_of_measurement");
        } else if (platform.equals("number")) {
            assertThat(entity.get("step").asDouble()).isGreaterThanOrEqualTo(0.001);
            assertThat(entity.get("min").asDouble())
                    .isLessThan(entity.get("max").asDouble());
        } else if (platform.equals("select")) {
            assertThat(entity.get("options")).isNotEmpty().allMatch(JsonNode::isTextual);
        }
    }

    /** Asserts that Home Assistant would take this text as the entity's state, and not ignore it. */
    static void checkState(JsonNode entity, String state) {
        String platform = entity.get("platform").asText();
        if (entity.has("options")) {
            List<String> options = new ArrayList<>();
            entity.get("options").forEach(option -> options.add(option.asText()));
            assertThat(state).as("%s", entity).isIn(options);
        } else if (platform.matches("switch|binary_sensor")) {
            assertThat(state).as("%s", entity).isIn("ON", "OFF");
        } else if (platform.equals("number")) {
            assertThat(Double.parseDouble(state))
                    .as("%s", entity)
                    .isBetween(entity.get("min").asDouble(), entity.get("max").asDouble());
        } else if (entity.has("state_class") || entity.has("unit_of_measurement")) {
            assertThat(state).as("%s", entity).matches("-?\\d+(\\.\\d+)?(e-\\d+)?");
        } else {
            assertThat(state).as("%s", entity).matches("[a-z0-9_.]+");
        }
    }

    /** Renders pairs of a template and a payload with Jinja2. */
    static List<String> render(Path folder, List<List<String>> cases) throws Exception {
        Program.need("python3");
        JSON.writeValue(folder.resolve("cases.json").toFile(), cases);
        String output = Program.run(folder, "python3", "-c", RENDER, "cases.json");
        assumeTrue(!output.contains("No module named 'jinja2'"), "needs Python's Jinja2");
        assertThat(output).startsWith("[");
        return List.of(JSON.readValue(output, String[].class));
    }
}
