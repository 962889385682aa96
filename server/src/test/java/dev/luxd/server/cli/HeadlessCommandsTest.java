package dev.luxd.server.cli;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.keys.KeyFileGenerator;
import dev.luxd.server.keys.PasswordHash;
import dev.luxd.server.web.WebCredentials;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands that prepare a board without a screen: {@code passwd}, {@code avahi} and the sections of {@code scan}. */
class HeadlessCommandsTest {
    private static final String SENSOR = "  vd6283: {chip: vd6283, bus: 1, address: 0x20}\n";

    private final InputStream standardInput = System.in;

    @TempDir
    Path folder;

    @AfterEach
    void restoreInput() {
        System.setIn(standardInput);
    }

    @Test
    void passwdWritesAPrivateSaltedHashAndReplacesIt() throws IOException {
        Path file = folder.resolve("web.password");
        type("grüne Lampe\n".getBytes(UTF_8));
        assertThat(CommandRun.ok("passwd " + file)).isEqualTo("  password-file: '" + file + "'\n");
        String first = Files.readString(file);
        assertThat(first).startsWith("$pbkdf2-sha512$i=220000$");

        // As PowerShell pipes it.
        type("\uFEFFgrüne Lampe\r\n".getBytes(UTF_16LE));
        CommandRun.ok("passwd " + file);
        assertThat(Files.readString(file)).isNotEqualTo(first);
        assertThat(Files.getPosixFilePermissions(file)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(PasswordHash.read(file).matches("grüne Lampe")).isTrue();
    }

    @Test
    void passwdRefusesUnusablePasswordsAndOtherFiles() throws IOException {
        Path file = folder.resolve("web.password");
        for (byte[] input : new byte[][] {
            {' '}, {'\n'}, {'g', 'r', (byte) 0xFC, 'n'}, "x".repeat(257).getBytes(UTF_8)
        }) {
            type(input);
            assertThat(CommandRun.failure("passwd " + file)).containsIgnoringCase("nothing was written");
        }
        assertThat(file).doesNotExist();
        Path other = Files.writeString(folder.resolve("luxd.yaml"), "sensors: {}");
        type("long enough\n".getBytes(UTF_8));
        assertThat(CommandRun.failure("passwd " + other)).contains("not a password file");
        assertThat(other).hasContent("sensors: {}");
    }

    @Test
    void avahiAnnouncesOnlyWhatTheNetworkCanReach() throws IOException {
        assertThat(CommandRun.ok("avahi " + configuration("coap: {bind: all}\nweb: {bind: all}\n")))
                .isEqualTo(Files.readString(Program.ROOT.resolve("config/avahi.service")));
        assertThat(CommandRun.ok("avahi " + configuration("web: {bind: all, port: 80}\n")))
                .contains("<type>_http._tcp</type><port>80</port>")
                .doesNotContain("_coap");
        assertThat(CommandRun.failure("avahi " + configuration("web: {bind: [127.0.0.1]}\n")))
                .contains("nothing to announce");
    }

    @Test
    void scanGivesHistoryAndThePageAndOpensNothingToTheNetwork() throws IOException {
        Configuration config = read(ScanCommand.configuration(SENSOR));
        assertThat(config.history()).isPresent();
        assertThat(config.web()).contains(Configuration.Web.onLoopback(8683));
        assertThat(config.coap().bind().isLoopback()).isTrue();
        assertThat(config.warnings()).isEmpty();
    }

    @Test
    void theLinesThatScanCommentsOutLoadWhenTurnedOn() throws Exception {
        String scanned = ScanCommand.configuration(SENSOR.replace("}", ", light-source: daylight}"));
        WebCredentials.passwordFile(folder);
        WebCredentials.certificate(folder, WebCredentials.EC_KEY);
        KeyFileGenerator.sharedKey(folder.resolve("mqtt.password"));
        KeyFileGenerator.sharedKey(folder.resolve("db.token"));
        Configuration config = read(scanned.replaceAll("(?m)^( *)# ( *[a-z-]+:)", "$1$2"));
        assertThat(config.mqtt()).isPresent();
        assertThat(config.push()).isPresent();
        assertThat(config.web().orElseThrow().password()).isPresent();
        assertThat(config.web().orElseThrow().scheme()).isEqualTo("https");
        assertThat(config.web().orElseThrow().bind()).isEqualTo(new Configuration.Bind.All());
        assertThat(config.coap().bind()).isEqualTo(new Configuration.Bind.All());
    }

    private static void type(byte[] input) {
        System.setIn(new ByteArrayInputStream(input));
    }

    private Configuration read(String yaml) throws IOException {
        return ConfigFile.read(Files.writeString(folder.resolve("luxd.yaml"), yaml), CommandLineOverrides.NONE);
    }

    private Path configuration(String sections) throws IOException {
        return Files.writeString(folder.resolve("luxd.yaml"), sections + "sensors:\n" + SENSOR);
    }
}
