package dev.luxd.server.packaging;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code ./luxd} in a small checkout, where Maven, Java and the training run only say that they were called. */
class LauncherIT {
    private static final String MAVEN = "echo maven; mkdir -p server/target; echo jar >server/target/luxd.jar";

    @TempDir
    Path folder;

    private Path checkout;
    private final Map<String, String> environment = new HashMap<>();

    @BeforeEach
    void makeCheckout() throws IOException {
        checkout = folder.resolve("a checkout");
        for (String name :
                List.of("pom.xml", "server/pom.xml", "server/src/main/A.java", "packaging/THIRD-PARTY.txt")) {
            Files.createDirectories(checkout.resolve(name).getParent());
            Files.createFile(checkout.resolve(name));
        }
        Files.createDirectory(checkout.resolve("config"));
        for (String name : List.of("luxd", "packaging/run", "config/jvm.options")) {
            Files.copy(Program.ROOT.resolve(name), checkout.resolve(name), COPY_ATTRIBUTES);
        }
        script(checkout.resolve("packaging/train"), "echo training");
        script(folder.resolve("bin/mvn"), MAVEN);
        script(folder.resolve("bin/javac"), "");
        script(folder.resolve("bin/java"), "printf '<%s>' \"$@\"; exit 7");
        Files.createSymbolicLink(folder.resolve("link"), checkout.resolve("luxd"));
        environment.putAll(Map.of("JAVA_HOME", folder.toString(), "PATH", folder + "/bin:" + System.getenv("PATH")));
    }

    @Test
    void passesOnArgumentsOptionsAndTheStatusAndKeepsTheBuildOffStandardOutput() throws Exception {
        environment.put("LUXD_JAVA_OPTS", "-Xmx1g *");
        try (Program luxd = start("./link get 'a b' '' 2>errors")) {
            assertThat(luxd.exitStatus()).isEqualTo(7);
            assertThat(luxd.output().replace(checkout.toRealPath() + "/target/luxd/", ""))
                    .isEqualTo("<@jvm.options><-Xmx1g><*><-jar><luxd.jar><get><a b><>");
        }
        assertThat(folder.resolve("errors")).hasContent("building luxd...\nmaven\ntraining");
    }

    @Test
    void buildsOnlyWhatIsOutOfDate() throws Exception {
        assertThat(run("./link")).contains("maven", "training");
        assertThat(run("./link")).doesNotContain("maven", "training");
        assertThat(runAfter("touch */config/jvm.options")).contains("training").doesNotContain("maven");
        assertThat(runAfter("touch -t 200001010000 bin/java"))
                .contains("training")
                .doesNotContain("maven");
        assertThat(runAfter("touch */server/src/main/A.java")).contains("maven", "training");
        assertThat(runAfter("rm */server/src/main/A.java")).contains("maven", "training");
        assertThat(run("./link")).doesNotContain("maven", "training");
    }

    @Test
    void neverRunsWhatAFailedBuildLeft() throws Exception {
        script(folder.resolve("bin/mvn"), MAVEN + "; exit 3");
        try (Program luxd = start("./link")) {
            assertThat(luxd.exitStatus()).isOne();
            assertThat(luxd.output()).doesNotContain("<-jar>");
        }
        script(folder.resolve("bin/mvn"), MAVEN);
        assertThat(run("./link")).contains("maven", "<-jar>");
    }

    @Test
    void twoAtOnceBuildOnce() throws Exception {
        Program.need("flock");
        script(folder.resolve("bin/mvn"), "echo waiting; cat ../gate; " + MAVEN);
        script(folder.resolve("bin/flock"), "echo locking; PATH=${PATH#*:} exec flock \"$@\"");
        run("mkfifo gate");
        try (Program first = start("./link")) {
            first.awaitOutput("waiting");
            try (Program second = start("./link")) {
                second.awaitOutput("locking");
                run(": >gate");
                assertThat(List.of(first.exitStatus(), second.exitStatus())).containsOnly(7);
                assertThat(second.output()).doesNotContain("building", "training");
            }
        }
    }

    @Test
    void namesTheToolThatIsMissing() throws Exception {
        run("for tool in dirname readlink; do ln -s \"$(command -v $tool)\" bin; done");
        for (String tool : List.of("javac", "mvn", "java")) {
            Files.delete(folder.resolve("bin").resolve(tool));
            assertThat(run("PATH=$PWD/bin ./link; echo status $?"))
                    .matches("luxd: \\S*" + tool + " not found: .*apt install.*\nstatus 1\n");
        }
    }

    /** The kernel's file clock ticks in milliseconds; a change must fall on a later tick than the last run. */
    private String runAfter(String change) throws Exception {
        return run("touch then; until touch now && [ now -nt then ]; do :; done; " + change + "; ./link");
    }

    private String run(String shell) throws Exception {
        try (Program program = start(shell)) {
            program.exitStatus();
            return program.output();
        }
    }

    private Program start(String shell) throws IOException {
        return new Program(folder, environment, List.of("sh", "-c", shell));
    }

    private static void script(Path file, String body) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, "#!/bin/sh\n" + body + "\n");
        assertThat(file.toFile().setExecutable(true)).isTrue();
    }
}
