package dev.luxd.server.config;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MqttSectionTest {
    @TempDir
    Path folder;

    private Configuration read(String section) throws IOException {
        return ConfigFile.read(
                Files.writeString(folder.resolve("luxd.yaml"), TestServer.ONE_SENSOR + "mqtt: " + section),
                CommandLineOverrides.NONE);
    }

    private void secret(String name, byte[] content) throws IOException {
        Files.setPosixFilePermissions(
                Files.write(folder.resolve(name), content), PosixFilePermissions.fromString("rw-------"));
    }

    @Test
    void aUriIsEnough() throws IOException {
        MqttConfig.Broker broker =
                new MqttConfig.Broker("broker", 1883, false, List.of(), Optional.empty(), Optional.empty());
        assertThat(read("{uri: 'mqtt://broker'}").mqtt())
                .contains(
                        new MqttConfig(broker, "luxd/lab", Duration.ofSeconds(10), Optional.of("homeassistant"), false))
                .isEqualTo(read("mqtt://broker").mqtt());
        assertThat(read("off").mqtt()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"MQTTS://Core_Mosquitto/, mqtts://core_mosquitto:8883", "mqtt://[::1]:99, mqtt://[::1]:99"})
    void urisAreTakenAsPeopleWriteThem(String given, String meant) throws IOException {
        assertThat(read(given).mqtt().orElseThrow().broker()).hasToString(meant);
    }

    @Test
    void nameInATopicIsTheServers() throws IOException {
        assertThat(read("{uri: 'mqtt://b', topic: NAMES/NAME/}")
                        .mqtt()
                        .orElseThrow()
                        .topic())
                .isEqualTo("NAMES/lab");
    }

    @Test
    void aPasswordFromNotepadIsReadAndNeverShown() throws IOException {
        secret("password", "grüne s3cret\r\n".getBytes(UTF_16));
        Configuration config = read("{uri: 'mqtt://b', username: u, password-file: password}");
        assertThat(config.mqtt().orElseThrow().broker().password())
                .contains(ByteBuffer.wrap("grüne s3cret".getBytes(UTF_8)));
        assertThat(config.toString()).doesNotContain("s3cret");
        assertThat(config.warnings()).singleElement().asString().contains("travels in the clear");
        assertThat(read("{uri: 'mqtts://b', username: u, password-file: password}")
                        .warnings())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {}                                                      | needs the key 'uri'
            {uri: 'broker:1883'}                                    | takes mqtt://HOST
            {uri: 'mqtt://b/topic'}                                 | takes mqtt://HOST
            {uri: 'mqtt://b:70000'}                                 | from 1 to 65535
            {uri: 'mqtt://me:s3cret@b'}                             | takes no user or password
            {uri: 'mqtt://b', password: s3cret}                     | name that with 'password-file'
            {uri: 'mqtt://b', password-file: two}                   | needs a 'username'
            {uri: 'mqtt://b', username: u, password-file: two}      | as one line
            {uri: 'mqtt://b', username: u, password-file: none}     | no such file
            {uri: 'mqtt://b', ca-file: two}                         | begins with mqtts://
            {uri: 'mqtts://b', ca-file: two}                        | PEM certificate
            {uri: 'mqtt://b', topic: 'a/#'}                         | with no +, #
            {uri: 'mqtt://b', topic: '$SYS'}                        | leading $
            {uri: 'mqtt://b', topic: "a\\nb"}                       | one line
            {uri: 'mqtt://b', topic: homeassistant}                 | would overwrite
            {uri: 'mqtt://b', home-assistant: 'a//b'}               | empty level
            {uri: 'mqtt://b', every: 2h}                            | 0 to 3600 s
            {uri: 'mqtt://b', write: anybody}                       | on or off
            {uri: 'mqtt://b', homeassistant: off}                   | did you mean 'home-assistant'?
            """)
    void aMistakeIsNamedWithItsLineAndWithoutSecrets(String section, String message) throws IOException {
        secret("two", "luxd\ns3cret\n".getBytes(UTF_8));
        assertThatThrownBy(() -> read(section))
                .isInstanceOf(ConfigException.class)
                .hasMessageContainingAll("luxd.yaml:5", message)
                .hasMessageNotContaining("s3cret");
    }
}
