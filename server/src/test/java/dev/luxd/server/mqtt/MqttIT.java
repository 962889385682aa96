package dev.luxd.server.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar, which holds only a part of the client's libraries. */
class MqttIT {
    @TempDir
    Path folder;

    private Program serve(String section, String javaOption) throws IOException {
        Files.writeString(folder.resolve("luxd.yaml"), TestServer.ONE_SENSOR + section);
        List<String> command = Program.luxd("serve", "--config", "luxd.yaml", "--port", "0", "--state-dir", "state");
        command.add(1, javaOption);
        return new Program(folder, Map.of(), command);
    }

    @Test
    void logsOneLineForARefusedPasswordAndLeavesAWill() throws Exception {
        Program.need("openssl");
        Program.need("mosquitto_passwd");
        Program.run(
                folder,
                ("openssl req -x509 -newkey rsa:2048 -nodes -keyout broker.key -out broker.crt -days 2 -subj /CN=broker"
                                + " -addext subjectAltName=IP:127.0.0.1")
                        .split(" "));
        Files.setPosixFilePermissions(
                Files.writeString(folder.resolve("password"), "grüne s3cret\n"),
                PosixFilePermissions.fromString("rw-------"));
        Program.run(folder, "mosquitto_passwd", "-c", "-b", "users", "luxd", "another");
        try (Mosquitto broker =
                        new Mosquitto(folder).start("password_file users\ncertfile broker.crt\nkeyfile broker.key");
                Program luxd = serve(
                        "mqtt: {uri: 'mqtts://127.0.0.1:%d', ca-file: broker.crt, username: luxd, password-file: password, write: on}"
                                .formatted(broker.port),
                        "-Dfile.encoding=UTF-8")) {
            Mosquitto.soon().until(() -> broker.log().split("not authorised", -1).length > 2);
            Program.run(folder, "sh", "-c", "mosquitto_passwd -b users luxd \"$(cat password)\"");
            broker.signal("HUP");
            broker.awaitLast("luxd/lab/status", "online");
            broker.publish("luxd/lab/s/auto/set", "OFF");
            broker.awaitLast("luxd/lab/s/settings", "\"auto\":false");
            assertThat(luxd.output())
                    .containsOnlyOnce("the broker refused the login; check username and password-file")
                    .containsOnlyOnce("connected to mqtts://127.0.0.1")
                    .doesNotContain("s3cret", "Exception", "WARNING");

            luxd.close();
            broker.awaitLast("luxd/lab/status", "offline");
            assertThat(broker.messages()).last().matches(Mosquitto.Seen::retained);
        }
    }

    @Test
    void withoutTheSectionNoClassOfItIsLoaded() throws Exception {
        try (Program luxd = serve("", "-Xlog:class+load")) {
            luxd.awaitOutput("settings are kept in");
            assertThat(luxd.output().lines().map(line -> line.replaceAll(".*] | source:.*", "")))
                    .filteredOn(name -> name.matches("\\S*([Mm]qtt|netty|reactivex|daemon\\.Daemon$)\\S*"))
                    .containsExactly("dev.luxd.server.daemon.Daemon");
            assertThat(folder.resolve("state/mqtt.json")).doesNotExist();
        }
    }
}
