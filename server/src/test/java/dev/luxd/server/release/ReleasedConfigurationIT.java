package dev.luxd.server.release;

import static dev.luxd.server.release.JarUnderTest.RECORDS;
import static dev.luxd.server.release.JarUnderTest.VERSION_TO_RECORD;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The jar accepts files that, between them, hold every configuration key of a release. They are never served. */
class ReleasedConfigurationIT {
    private static final Path FILES = RECORDS.resolve("configuration");
    private static final String KEYS = """
            new() { openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 "$@"; }
            new -subj /CN=ca -keyout ca.key -out ca.pem
            for name in server logger panel; do
              new -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE -subj /CN=$name -keyout $name.key -out $name.pem
            done
            openssl pkey -in panel.key -pubout -out panel.pub
            openssl rand -hex 16 >admin.key
            chmod 600 *.key
            """;

    private static JarUnderTest jar;

    @BeforeAll
    static void makeTheFilesThatKeysName(@TempDir Path folder) throws Exception {
        jar = new JarUnderTest(folder);
        jar.writeRecording("lamp.csv");
        if (!VERSION_TO_RECORD.isEmpty()) {
            recordEverySetting();
        }
    }

    @ParameterizedTest
    @MethodSource("files")
    void isStillAccepted(String name) throws Exception {
        if (Files.readString(FILES.resolve(name)).contains("dtls:")) {
            Program.need("openssl");
            try (Program shell = new Program(jar.folder(), Map.of(), List.of("sh", "-ec", KEYS))) {
                assertThat(shell.exitStatus()).as(shell.output()).isZero();
            }
        }
        Files.copy(FILES.resolve(name), jar.folder().resolve(name));
        try (Program check = jar.start("check", name)) {
            assertThat(check.exitStatus()).as(check.output()).isZero();
        }
    }

    /** If unknown keys were ignored, accepting a file would prove nothing. */
    @Test
    void aKeyThatDoesNotExistIsRefused() throws Exception {
        Files.writeString(jar.folder().resolve("unknown.yaml"), "sensors: {a: {chip: vd6283, bus: 1, removed: 1}}");
        try (Program check = jar.start("check", "unknown.yaml")) {
            assertThat(check.exitStatus()).isEqualTo(2);
            assertThat(check.output()).contains("removed");
        }
    }

    static Stream<String> files() {
        return Stream.of(FILES.toFile().list()).sorted();
    }

    /** Each setting that a chip serves is also a key, so that part of the record is made from the jar. */
    private static void recordEverySetting() throws IOException, InterruptedException {
        List<String> lines = new ArrayList<>(List.of("# Recorded from the release: each chip's settings.", "sensors:"));
        try (Program server = jar.serve(Files.readString(RECORDS.resolve("every-chip.yaml")));
                RawClient client = server.client()) {
            for (Link sensor : LinkFormat.parseStrict(client.whole(Packet.get("/sensors"), 6))) {
                String chip = sensor.target().substring("/sensors/".length());
                if (!chip.equals("absent")) {
                    lines.addAll(List.of("  " + chip + ":", "    chip: " + chip, "    bus: simulated"));
                    JsonNode settings = client.json("/sensors/" + chip + "/settings");
                    settings.properties().forEach(one -> lines.add("    " + one.getKey() + ": " + one.getValue()));
                }
            }
        }
        Files.write(FILES.resolve("settings-" + VERSION_TO_RECORD + ".yaml"), lines);
    }
}
