package dev.luxd.server.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Role;
import dev.luxd.server.keys.KeyFileGenerator;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DtlsClientReloaderTest {
    private static final String ADMIN = "{identity: admin, psk-file: admin.key, role: write}";
    private static final String PANEL = "{identity: panel, psk: the-key-of-the-panel}";

    @TempDir
    Path folder;

    private Path file;
    private Path key;
    private DtlsClientReloader watcher;
    private List<DtlsClient> trusted = List.of();

    @BeforeEach
    void watchTwoClients() throws IOException {
        file = folder.resolve("luxd.yaml");
        key = folder.resolve("admin.key");
        KeyFileGenerator.sharedKey(key);
        list(ADMIN, PANEL);
        watcher = new DtlsClientReloader(file, trusted, current -> trusted = current);
        assertThat(afterAWhile()).containsExactly("admin", "panel");
    }

    @ParameterizedTest
    @ValueSource(strings = {"dtls: {clients: []}", "dtls:\n  clients:", "dtls:", "dtls: off", "name: lab"})
    void theLastClientCanBeRemoved(String yaml) throws IOException {
        Files.writeString(file, yaml);
        assertThat(afterAWhile()).isEmpty();
    }

    @Test
    void aClientIsOutWhileItsKeyFileIsMissingEmptyOrOpenToOthers() throws IOException {
        Files.delete(key);
        assertThat(afterAWhile()).containsExactly("panel");
        KeyFileGenerator.sharedKey(key);
        assertThat(afterAWhile()).containsExactly("admin", "panel");
        Files.setPosixFilePermissions(key, PosixFilePermissions.fromString("rw-r--r--"));
        assertThat(afterAWhile()).containsExactly("panel");
        Files.setPosixFilePermissions(key, PosixFilePermissions.fromString("rw-------"));
        assertThat(afterAWhile()).containsExactly("admin", "panel");
        Files.writeString(key, "");
        assertThat(afterAWhile()).containsExactly("panel");
    }

    @Test
    void aNewKeyOrRoleReplacesTheOld() throws IOException {
        Files.writeString(key, "another key");
        list(ADMIN.replace("write", "read"));
        afterAWhile();
        assertThat(trusted)
                .containsExactly(new DtlsClient(
                        "admin", Role.READ, DtlsClient.SharedKey.of("another key".getBytes(StandardCharsets.UTF_8))));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{identity: new, psk-file: missing.key}",
                "{identity: new, psk-file: []}",
                "{identity: admin, psk: x}",
                "{identity: panel, psk: x, role: wirte}",
                "panel"
            })
    void aMistakeInAnotherEntryDoesNotHoldUpARemoval(String entry) throws IOException {
        list(ADMIN, entry);
        assertThat(afterAWhile()).containsExactly("admin");
    }

    @Test
    void norDoesAMistakeElsewhere() throws IOException {
        Files.writeString(file, "nmae: lab\ndtls: {prot: 1, clients: [" + PANEL + "]}");
        assertThat(afterAWhile()).containsExactly("panel");
    }

    @Test
    void aBrokenFileKeepsTheListButNotAKeyThatIsGone() throws IOException {
        Files.writeString(file, "dtls: {clients: [");
        assertThat(afterAWhile()).containsExactly("admin", "panel");
        Files.delete(key);
        assertThat(afterAWhile()).containsExactly("panel");
    }

    @Test
    void aFileThatIsStillBeingWrittenIsNotTaken() throws IOException {
        Files.writeString(file, "name: lab\n");
        watcher.run();
        assertThat(trusted).hasSize(2);
    }

    private void list(String... entries) throws IOException {
        Files.writeString(file, "dtls: {clients: [" + String.join(", ", entries) + "]}");
    }

    private List<String> afterAWhile() {
        watcher.run();
        watcher.run();
        return trusted.stream().map(DtlsClient::identity).toList();
    }
}
