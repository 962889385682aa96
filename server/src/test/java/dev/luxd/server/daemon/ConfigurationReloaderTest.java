package dev.luxd.server.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.LoadedConfiguration;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConfigurationReloaderTest {
    private static final String SENSORS =
            "state-dir: state\ncoap: {port: 0}\nsensors: {s: {chip: tsl4531, bus: simulated}}\n";

    @TempDir
    Path folder;

    private Daemon daemon;
    private ConfigurationReloader reloader;

    private void start(String yaml) throws IOException {
        Path file = Files.writeString(folder.resolve("luxd.yaml"), yaml);
        LoadedConfiguration loaded = LoadedConfiguration.read(file, CommandLineOverrides.NONE);
        daemon = Daemon.start(loaded.configuration(), Optional.of(file));
        reloader = new ConfigurationReloader(daemon, loaded, CommandLineOverrides.NONE);
    }

    @AfterEach
    void stop() {
        daemon.close();
    }

    private String reload(String yaml) throws IOException {
        Files.writeString(folder.resolve("luxd.yaml"), yaml);
        return reloader.reload();
    }

    private Optional<URI> web() {
        return daemon.uris().stream()
                .filter(uri -> uri.getScheme().equals("http"))
                .findFirst();
    }

    private String status() throws IOException {
        try (InputStream body =
                web().orElseThrow().resolve("/api/v1/status").toURL().openStream()) {
            return new String(body.readAllBytes(), UTF_8);
        }
    }

    @Test
    void startsAndStopsWhatItCanAndNamesTheRestUntilItIsUndone() throws IOException {
        start(SENSORS);
        String edited = SENSORS.replace("simulated", "simulated, interval: 5s") + "web: {port: 0}\n";
        assertThat(reload(edited)).isEqualTo("sensors needs a restart; web is reloaded");
        assertThat(status()).contains("uptime");
        assertThat(reload("# A comment.\n" + edited)).isEqualTo("sensors needs a restart");
        assertThat(reload(SENSORS)).isEqualTo("web is reloaded");
        assertThat(web()).isEmpty();
        assertThat(reload(SENSORS)).isEqualTo("the configuration has not changed");
    }

    @Test
    void aMistakeOrATakenPortChangesNothing() throws IOException {
        start(SENSORS + "web: {port: 0}\n");
        assertThat(reload(SENSORS + "web: {prot: 0}\n"))
                .startsWith("nothing was reloaded: ")
                .contains("luxd.yaml:4");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThat(reload(SENSORS + "web: {port: " + taken.getLocalPort() + "}\n"))
                    .startsWith("web stays as it was: cannot listen");
        }
        assertThat(status()).contains("uptime");
    }

    @Test
    void aChangedFileReloadsTheSectionThatNamesIt() throws IOException {
        try (ServerSocket silentBroker = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
            Path password = Files.writeString(folder.resolve("mqtt.password"), "first");
            Files.setPosixFilePermissions(password, PosixFilePermissions.fromString("rw-------"));
            String base = SENSORS + "web: {port: 0}\ndtls: {port: 0, clients: [{identity: a, psk: a-long-secret}]}\n";
            String yaml = base + "mqtt: {uri: 'mqtt://127.0.0.1:" + silentBroker.getLocalPort()
                    + "', username: u, password-file: mqtt.password}\n";
            start(yaml);
            Files.writeString(password, "the second");
            assertThat(reload(yaml.replace("identity: a", "identity: b")))
                    .isEqualTo("dtls.clients is reloaded; mqtt is reloaded");
            assertThat(status()).contains("mqtt_");
            assertThat(reload(base)).contains("mqtt is reloaded");
            assertThat(status()).doesNotContain("mqtt_");
        }
    }
}
