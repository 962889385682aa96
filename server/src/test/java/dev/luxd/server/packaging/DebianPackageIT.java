package dev.luxd.server.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The package, unpacked into a folder. Installing it would change the machine. */
class DebianPackageIT {
    @TempDir
    Path root;

    @BeforeEach
    void unpack() throws Exception {
        Program.need("dpkg-deb");
        Path target = Program.ROOT.resolve("server/target");
        try (JarFile jar = new JarFile(target.resolve("luxd.jar").toFile())) {
            String version = jar.getManifest().getMainAttributes().getValue("Implementation-Version");
            Path deb = target.resolve("luxd_" + version + "_all.deb");
            assertThat(Program.run(root, "dpkg-deb", "--raw-extract", deb.toString(), "."))
                    .isEmpty();
        }
    }

    @Test
    void itsConfigurationLoadsAndIsKeptOnUpgrade() throws Exception {
        assertThat(root.resolve("DEBIAN/conffiles")).hasContent("/etc/luxd/luxd.yaml");
        for (Path file :
                List.of(root.resolve("etc/luxd/luxd.yaml"), Program.ROOT.resolve("packaging/container.yaml"))) {
            try (Program check = luxd("", "check", file.toString())) {
                assertThat(check.exitStatus()).as(check.output()).isZero();
            }
        }
    }

    @Test
    void itsAvahiFileIsOnlyAnExampleSinceTheServiceStartsOnLoopback() {
        assertThat(root.resolve("usr/share/doc/luxd/examples/avahi.service"))
                .hasSameTextualContentAs(Program.ROOT.resolve("config/avahi.service"));
        assertThat(root.resolve("etc/avahi")).doesNotExist();
    }

    @Test
    void everyLinkOfItsManualWorks() throws IOException {
        List<Path> pages = MarkdownLinks.pagesUnder(root.resolve("usr/share/doc/luxd"));
        assertThat(pages).hasSizeGreaterThan(20);
        assertThat(MarkdownLinks.broken(pages)).isEmpty();
    }

    @Test
    void systemdAcceptsItsUnit() throws Exception {
        Program.need("systemd-analyze");
        Path unit = root.resolve("lib/systemd/system/luxd.service");
        Files.writeString(unit, Files.readString(unit).replace("ExecStart=", "ExecStart=" + root));
        // A key that it does not know is only a warning.
        assertThat(Program.run(root, "systemd-analyze", "verify", "--man=no", unit.toString()))
                .doesNotContain("luxd");
    }

    @Test
    void theClassArchiveIsUsedAndAStaleOneIsPassedOverInSilence() throws Exception {
        Path home = root.resolve("usr/lib/luxd");
        try (Program train = new Program(root, environment(""), List.of(home + "/train"))) {
            assertThat(train.exitStatus()).isZero();
            assertThat(train.output()).isEmpty();
        }
        assertThat(home.toFile().list()).containsOnly("luxd.jar", "luxd.jsa", "jvm.options", "run", "train");

        String[] serve = "serve --simulate --port 0 --dtls-port 0 --web-port 0 --state-dir state".split(" ");
        try (Program luxd = luxd("-Xlog:class+load:file=classes", serve);
                RawClient client = luxd.client()) {
            assertThat(client.json("/sensors/vd6283/als").has("illuminance")).isTrue();
            assertThat(Files.readString(root.resolve("classes")))
                    .contains("dev.luxd.server.daemon.Daemon source: shared objects file");
        }

        Files.setLastModifiedTime(home.resolve("luxd.jar"), FileTime.fromMillis(0));
        try (Program luxd = luxd("", "--version")) {
            assertThat(luxd.exitStatus()).isZero();
            assertThat(luxd.output()).matches("luxd \\S+\n");
        }
    }

    @Test
    void bashCompletesItsCommands() throws Exception {
        Program.need("bash");
        String shell = "PATH=$PWD/usr/bin:$PATH; . usr/share/bash-completion/completions/luxd; complete -p luxd";
        assertThat(Program.run(root, "bash", "-c", shell)).contains("-F _complete_luxd");
    }

    @Test
    void aUsersOptionOverridesTheProjects() throws Exception {
        try (Program luxd = luxd("-Xmx200m -XX:+PrintCommandLineFlags", "--version")) {
            assertThat(luxd.exitStatus()).isZero();
            assertThat(luxd.output()).contains("MaxHeapSize=" + (200 << 20), "+ExitOnOutOfMemoryError");
        }
    }

    private Program luxd(String options, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(root + "/usr/bin/luxd"));
        command.addAll(List.of(arguments));
        return new Program(root, environment(options), command);
    }

    private static Map<String, String> environment(String options) {
        return Map.of("JAVA_HOME", System.getProperty("java.home"), "LUXD_JAVA_OPTS", options);
    }
}
