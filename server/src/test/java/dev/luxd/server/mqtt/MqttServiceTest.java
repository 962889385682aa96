package dev.luxd.server.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Readings, commands and outages, with a whole server and a real broker. */
class MqttServiceTest {
    @TempDir
    Path folder;

    private Mosquitto broker;

    @BeforeEach
    void choosePorts() throws Exception {
        broker = new Mosquitto(folder);
    }

    @AfterEach
    void stopBroker() throws Exception {
        if (broker != null) {
            broker.close();
        }
    }

    private TestServer serve(String mqttKeys, String rest) throws IOException {
        return new TestServer(
                folder, TestServer.ONE_SENSOR + "mqtt: {uri: '%s', %s}\n%s".formatted(broker.uri(), mqttKeys, rest));
    }

    private static String get(TestServer server, String path) {
        return CommandRun.ok("get " + server.uri("coap") + path + " --json");
    }

    private static void awaitStatus(TestServer server, String part) {
        Mosquitto.soon().untilAsserted(() -> assertThat(get(server, "/status")).contains(part));
    }

    @Test
    void readingsWaitForTheirTurnButStatusAndSettingsDoNot() throws Exception {
        broker.start();
        try (TestServer server = serve("every: 1h", "")) {
            broker.awaitLast("luxd/lab/s/status", "online");
            CommandRun.ok("set " + server.uri("coap") + "/simulation illuminance=90");
            CommandRun.ok("watch " + server.uri("coap") + "/sensors/s/als --count 5");
            CommandRun.ok("set " + server.uri("coap") + "/sensors/s/calibration 2");
            broker.awaitLast("luxd/lab/s/settings", "\"lux_factor\":2");
            // The first, and on a slow machine the one repetition that follows discovery.
            assertThat(broker.payloads("luxd/lab/s/als")).hasSizeBetween(1, 2);

            CommandRun.ok("set " + server.uri("coap") + "/simulation unplugged=on");
            broker.awaitLast("luxd/lab/s/status", "offline");
            assertThat(broker.awaitLast("luxd/lab/s/als", "error")).doesNotContain("illuminance");
            CommandRun.ok("set " + server.uri("coap") + "/simulation unplugged=off");
            broker.awaitLast("luxd/lab/s/status", "online");
            assertThat(broker.payloads("luxd/lab/s/als")).last().asString().contains("counts_");
        }
        broker.awaitLast("luxd/lab/status", "offline");
    }

    @Test
    void aBrokerThatIsDownAtTheStartOrKilledGetsEverythingWhenItIsBack() throws Exception {
        try (TestServer server = serve("every: 0", "web: {}")) {
            awaitStatus(server, "cannot connect to " + broker.uri() + ": Connection refused");
            CommandRun.ok("watch " + server.uri("coap") + "/sensors/s/als --count 5");
            try (InputStream metrics =
                    server.uri("http").resolve("/metrics").toURL().openStream()) {
                assertThat(new String(metrics.readAllBytes(), StandardCharsets.UTF_8))
                        .contains("luxd_mqtt_connected 0", "luxd_mqtt_backlog 3")
                        .containsPattern("luxd_mqtt_error\\{.*Connection refused.*} 1");
            }
            for (int start = 0; start < 2; start++) {
                broker.start();
                broker.awaitLast("luxd/lab/status", "online");
                broker.awaitLast("homeassistant/device/.*/s/config", "als_illuminance");
                broker.awaitLast("luxd/lab/s/als", "illuminance");
                broker.awaitLast("luxd/lab/s/settings", "interval");
                broker.awaitLast("luxd/lab/s/status", "online");
                assertThat(get(server, "/status")).contains("mqtt_backlog").doesNotContain("mqtt_error");
            }
            broker.signal("STOP");
            CommandRun.ok("set " + server.uri("coap") + "/sensors/s/calibration 2");
            CommandRun.ok("watch " + server.uri("coap") + "/sensors/s/als --count 5");
        }
        broker.signal("CONT");
        broker.awaitLast("luxd/lab/status", "offline");
    }

    @Test
    void commandsChangeSettingsUnlessTheyAreRetainedWrongHugeOrTooMany() throws Exception {
        broker.start().publish("luxd/lab/s/lux_factor/set", "7", "-r");
        try (TestServer server = serve("write: on", "limits: {writes-per-minute: 1}")) {
            awaitStatus(server, "'s/lux_factor/set' is refused: it is retained");
            broker.publish("luxd/lab/s/interval/set", "7", "-r");
            awaitStatus(server, "'s/interval/set' is refused: it is retained");
            String[][] mistakes = {
                {"s/interval", "soon", "interval takes a number"},
                {"s/intervall", "1", "did you mean 'interval'?"},
                {"t/interval", "1", "unknown sensor 't'"},
                {"s/interval", "lux_factor=7", "'s/interval/set' is refused: name the setting in the topic"},
                {"s/", "7", "'s//set' is refused: name the setting"}
            };
            for (String[] mistake : mistakes) {
                broker.publish("luxd/lab/" + mistake[0] + "/set", mistake[1]);
                awaitStatus(server, mistake[2]);
            }
            broker.publish("luxd/lab/s/lux_factor/set", "7" + " ".repeat(BrokerConnection.MAX_PACKET_SIZE));

            broker.publish("luxd/lab/s/exposure/set", "50 ms");
            broker.publish("luxd/lab/s/lux_factor/set", "7");
            awaitStatus(server, "over 1 writes a minute");
            assertThat(broker.awaitLast("luxd/lab/s/settings", "\"auto\":false"))
                    .contains("\"exposure\":0.0496", "\"interval\":0.05", "\"lux_factor\":1}");
            assertThat(folder.resolve("state/state.json")).content().contains("0.0496");
            assertThat(broker.payloads("luxd/lab/status")).containsExactly("online");
        }
    }

    @Test
    void withoutWriteACommandChangesNothing() throws Exception {
        broker.start();
        try (TestServer server = serve("", "")) {
            broker.awaitLast("luxd/lab/status", "online");
            broker.publish("luxd/lab/s/lux_factor/set", "7");
            // The birth message follows the command, so its effect shows that the command had its chance.
            broker.forget();
            broker.publish("homeassistant/status", "online");
            broker.awaitLast("luxd/lab/status", "online");
            CommandRun.ok("set " + server.uri("coap") + "/sensors/s/interval 1");
            assertThat(broker.awaitLast("luxd/lab/s/settings", "\"interval\":1,"))
                    .contains("\"lux_factor\":1}");
        }
    }
}
