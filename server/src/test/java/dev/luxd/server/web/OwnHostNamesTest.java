package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OwnHostNamesTest {
    @ParameterizedTest
    @CsvSource({
        "pi, true",
        "pi.local, true",
        "pi-2.local, true",
        "pi.lan, true",
        "pi.fritz.box, true",
        "pi.lab.example, true",
        "greenhouse.example, true",
        "pi.other.example, false",
        "pi.local.other.example, false",
        "pi.old.example, false",
        "other.local, false",
        "printer, false",
        "'', false"
    })
    void knowsTheMachinesNamesAndNoOthers(String name, boolean known, @TempDir Path root) throws IOException {
        OwnHostNames names = new OwnHostNames(root);
        assertThat(names.contains(name)).isFalse();
        Files.writeString(
                Files.createDirectories(root.resolve("proc/sys/kernel")).resolve("hostname"), "Pi\n");
        Path etc = Files.createDirectory(root.resolve("etc"));
        Files.writeString(etc.resolve("resolv.conf"), "# search old.example\n\nsearch fritz.box.\tlab.example .\r\n");
        Files.writeString(etc.resolve("hosts"), " 127.0.1.1 greenhouse.example pi\n192.0.2.5 printer # pi\n");
        assertThat(names.contains(name)).isEqualTo(known);
    }
}
