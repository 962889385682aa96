package dev.luxd.server.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.server.Program;
import dev.luxd.server.TestServer;
import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Role;
import dev.luxd.server.keys.KeyFileGenerator;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DtlsSectionTest {
    private static final String SECRET = "hunter2-hunter2";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"dtls:", "dtls: {port: 5684}", "dtls: {clients: []}", "dtls: {clients: }"})
    void anEmptyTrustListIsRefused(String yaml) {
        assertThatThrownBy(() -> read(yaml)).isInstanceOf(ConfigException.class).hasMessageContaining("trusts nobody");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rw-r-----", "rw----r--", "rw--w----"})
    void aKeyFileMustBeItsOwnersAlone(String rights) throws IOException {
        KeyFileGenerator.keyPair(folder.resolve("own.key"), folder.resolve("own.pub"));
        Files.setPosixFilePermissions(folder.resolve("own.key"), PosixFilePermissions.fromString(rights));
        for (String yaml : List.of(
                "dtls: {clients: {identity: a, psk-file: own.key}}",
                "dtls: {key: own.key, clients: {identity: a, public-key: own.pub}}")) {
            assertThatThrownBy(() -> read(yaml)).hasMessageContaining("chmod 600 " + folder.resolve("own.key"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"%s", "%s\n", "%s\r\n", "\uFEFF%s \n\n"})
    void aKeyFileIsReadHoweverItWasSaved(String shape) throws IOException {
        secret("a.key", shape.formatted(SECRET));
        assertThat(read("dtls: {clients: {identity: a, psk-file: a.key}}")
                        .dtls()
                        .orElseThrow()
                        .clients())
                .containsExactly(new DtlsClient(
                        "a", Role.READ, DtlsClient.SharedKey.of(SECRET.getBytes(StandardCharsets.UTF_8))));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "psk:%s",
                "psk %s",
                "psk: x,%s",
                "psk: x,%s: y",
                "psk-hex: %s",
                "psk: \"%s",
                "psk: *%s",
                "psk: !%s x",
                "psk: [%s]",
                "psk: %s, psk-hex: 00",
                "psk: %1$s%1$s%1$s%1$s%1$s",
                "psk-file: a.key",
                "psk-file: %s"
            })
    void noMessageRepeatsASecret(String slip) throws IOException {
        secret("a.key", SECRET + "\n" + SECRET);
        assertThatThrownBy(() -> read("dtls: {clients: [{identity: a, " + slip.formatted(SECRET) + "}]}"))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining("luxd.yaml:")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void aWeakOrExposedKeyIsWarnedOf() throws IOException {
        String yaml = "dtls: {clients: {identity: a, psk: hunter2}}";
        read(yaml);
        Files.setPosixFilePermissions(folder.resolve("luxd.yaml"), PosixFilePermissions.fromString("rw-r--r--"));
        assertThat(String.join("\n", read(yaml).warnings()))
                .contains("short enough to guess", "every user can read")
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ec -pkeyopt ec_paramgen_curve:P-521                                     | use the curve P-256 or P-384
            ed25519                                                                 | use the curve P-256 or P-384
            rsa:2048                                                                | EC private key
            ec -pkeyopt ec_paramgen_curve:P-256 -addext extendedKeyUsage=clientAuth | serverAuth
            """)
    void aServerKeyThatCouldNotShakeHandsIsRefused(String kind, String advice) throws Exception {
        Program.need("openssl");
        Program.run(
                folder,
                ("openssl req -x509 -nodes -subj /CN=lab -keyout own.key -out own.pem -newkey " + kind).split(" "));
        assertThatThrownBy(() -> read("dtls: {key: own.key, certificate: own.pem, clients: {identity: a, psk: b}}"))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(advice);
    }

    private void secret(String name, String text) throws IOException {
        Files.setPosixFilePermissions(
                Files.writeString(folder.resolve(name), text), PosixFilePermissions.fromString("rw-------"));
    }

    private Configuration read(String yaml) throws IOException {
        return ConfigFile.read(
                Files.writeString(folder.resolve("luxd.yaml"), TestServer.ONE_SENSOR + yaml),
                new CommandLineOverrides(
                        OptionalInt.empty(), OptionalInt.empty(), OptionalInt.empty(), Optional.empty()));
    }
}
