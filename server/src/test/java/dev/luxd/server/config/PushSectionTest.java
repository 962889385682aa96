package dev.luxd.server.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PushSectionTest {
    @TempDir
    Path folder;

    @BeforeEach
    void writeSecrets() throws IOException {
        write("token", "\uFEFFs3cret\r\n", "rw-------");
        write("open", "s3cret", "rw-r--r--");
        write("empty", "\n", "rw-------");
        write("header", "Token s3cret", "rw-------");
    }

    private void write(String name, String text, String rights) throws IOException {
        Files.setPosixFilePermissions(
                Files.writeString(folder.resolve(name), text, StandardCharsets.UTF_8),
                PosixFilePermissions.fromString(rights));
    }

    private Configuration read(String push, String history) throws IOException {
        String yaml = "push: %s\nhistory: %s\nsensors: {a: {chip: bh1750, bus: 1}}".formatted(push, history);
        return ConfigFile.read(Files.writeString(folder.resolve("luxd.yaml"), yaml), CommandLineOverrides.NONE);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            http://db:8428/write                            | http://db:8428/write?precision=ms
            {url: "HTTP://my_db:8086/write?db=küche"}       | http://my_db:8086/write?db=k%C3%BCche&precision=ms
            {url: "https://[::1]/write?precision=ms&db=a"}  | https://[::1]/write?precision=ms&db=a
            """)
    void theUrlAlwaysAsksForMilliseconds(String section, String url) throws IOException {
        assertThat(read(section, "on").push().orElseThrow().url()).hasToString(url);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {}                                                         | needs the key 'url'
            {uri: "http://db/write"}                                   | did you mean 'url'
            {url: "db:8428/write"}                                     | takes a url such as
            {url: "ftp://db/write"}                                    | takes a url such as
            {url: "http://db:99999/write"}                             | takes a url such as
            {url: "http://db/write?key=s3cret&db=a b"}                 | %20 for a space
            http://db:8428/                                            | needs the path
            http://me:s3cret@db/write                                  | keep the password out
            http://db/write?u=me&p=s3cret                              | keep the password out
            http://db/write?precision=s                                | write precision=ms
            {url: "http://db/write", token-file: missing}              | no such file
            {url: "http://db/write", token-file: open}                 | chmod 600
            {url: "http://db/write", token-file: empty}                | one line
            {url: "http://db/write", token-file: header}               | the token alone
            {url: "http://db/write", username: me}                     | needs the key 'password-file'
            {url: "http://db/write", password-file: token}             | needs the key 'username'
            {url: "http://db/write", username: "me:s3cret"}            | cannot have a colon
            {url: "http://db/write", username: me, token-file: token}  | either token-file
            {url: "http://db/write", ca-file: token}                   | begins with https
            {url: "https://db/write", ca-file: token}                  | PEM certificate
            """)
    void aMistakeIsNamedWithItsLineAndWithoutTheSecret(String section, String message) {
        assertThatThrownBy(() -> read(section, "on"))
                .isInstanceOf(ConfigException.class)
                .hasMessageContainingAll("luxd.yaml:1", message)
                .hasMessageNotContaining("s3cret");
    }

    @Test
    void itNeedsTheHistory() throws IOException {
        assertThatThrownBy(() -> read("http://db/write", "off")).hasMessageContaining("history: {}");
        assertThat(read("off", "off").push()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"http://db, 1", "https://db, 0", "http://127.0.0.1, 0"})
    void aTokenThatCrossesANetworkInTheClearGetsAWarning(String server, int warnings) throws IOException {
        Configuration config = read("{url: '" + server + "/write?key=s3cret', token-file: token}", "on");
        assertThat(config.push().orElseThrow().secret()).hasValue("s3cret");
        assertThat(config.warnings()).hasSize(warnings);
        assertThat(config.toString()).doesNotContain("s3cret");
    }
}
