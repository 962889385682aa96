package dev.luxd.server.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Runs this build's jar in a folder, or the jar that {@code -Dluxd.jar=FILE} names, such as a release's. */
record JarUnderTest(Path folder) {
    /** What releases offered and stored. These are the source files, since recording a release adds to them. */
    static final Path RECORDS = Program.ROOT.resolve("server/src/test/resources/release");

    /** The version given by {@code -Dluxd.record=VERSION}, with which the tests first record the jar; or empty. */
    static final String VERSION_TO_RECORD = System.getProperty("luxd.record", "");

    Program start(String... arguments) throws IOException {
        List<String> command = Program.luxd(arguments);
        int jar = command.indexOf("-jar") + 1;
        command.set(jar, System.getProperty("luxd.jar", command.get(jar)));
        return new Program(folder, Map.of(), command);
    }

    /** Serves a configuration on free ports, with the state in the subfolder {@code state}. */
    Program serve(String yaml) throws IOException {
        Files.writeString(folder.resolve("luxd.yaml"), yaml);
        return start("serve", "--config", "luxd.yaml", "--state-dir", "state", "--port", "0", "--web-port", "0");
    }

    /** Runs a command that must succeed, and gives what it printed. */
    String run(String... arguments) throws IOException, InterruptedException {
        try (Program luxd = start(arguments)) {
            assertThat(luxd.exitStatus()).as(luxd.output()).isZero();
            return luxd.output();
        }
    }

    /** Writes one second of a lamp with a ripple of 100 Hz into the folder, as rows of time and level. */
    void writeRecording(String name) throws IOException {
        Files.write(
                folder.resolve(name),
                IntStream.range(0, 20_000)
                        .mapToObj(n -> n / 2e4 + "," + (1 + 0.3 * Math.sin(2 * Math.PI * n / 200)))
                        .toList());
    }
}
