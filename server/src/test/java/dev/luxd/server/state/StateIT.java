package dev.luxd.server.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The state folder under the packaged server. {@code -Dluxd.kills=200} gives the long form of the first test. */
class StateIT {
    private static final String INTERVAL = "/sensors/s/interval";

    @TempDir
    Path folder;

    @BeforeEach
    void configure() throws IOException {
        Files.writeString(folder.resolve("luxd.yaml"), TestServer.ONE_SENSOR);
        Files.createDirectory(folder.resolve("state"));
    }

    @Test
    void noAcknowledgedSettingIsLostToKill9() throws Exception {
        Random random = new Random(9);
        int acknowledged = 50;
        int sent = 50;
        for (int round = 0; round <= Integer.getInteger("luxd.kills", 8); round++) {
            try (Program server = serve(List.of());
                    RawClient client = server.client()) {
                long found = Math.round(client.json(INTERVAL).get("interval").asDouble() * 1000);
                assertThat(found).as("round %d", round).isBetween((long) acknowledged, (long) sent);
                for (int i = random.nextInt(5); i >= 0; i--) {
                    client.set(INTERVAL, ++sent + "ms");
                }
                // The kill comes just after one answer, while the writes behind it are under way.
                int first = sent + 1;
                for (int i = 0; i < 10; i++) {
                    client.send(Packet.put(INTERVAL, ++sent + "ms"));
                }
                for (int i = random.nextInt(8); i >= 0; i--) {
                    assertThat(client.receive().code()).isEqualTo("2.04");
                    acknowledged = first++;
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"'size=4k', 'cp /bin/sh state/filler;', No space left on device", "ro, '', Read-only file system"})
    void aPutThatCannotBeStoredIsRefusedWithTheCause(String options, String filling, String cause) throws Exception {
        Program.need("unshare");
        assumeTrue(
                Program.run(folder, "unshare", "-m", "mount", "-t", "tmpfs", "none", "state")
                        .isEmpty(),
                "needs the right to mount");
        String script = "mount -t tmpfs -o " + options + " none state; " + filling + " LC_ALL=C exec \"$@\"";
        try (Program server = serve(List.of("unshare", "-m", "sh", "-c", script, "sh"));
                RawClient client = server.client()) {
            Packet answer = client.ask(Packet.put(INTERVAL, "2"));
            assertThat(answer.code()).isEqualTo("5.00");
            assertThat(answer.text()).contains("nothing changed", cause);
            assertThat(client.json(INTERVAL).get("interval").asDouble()).isEqualTo(0.05);
            assertThat(client.json("/sensors/s/als").has("illuminance")).isTrue();
            assertThat(server.output()).contains(cause);
        }
    }

    @Test
    void twoServersCannotShareAStateFolder() throws Exception {
        try (Program first = serve(List.of())) {
            first.port("coap");
            try (Program second = serve(List.of())) {
                assertThat(second.exitStatus()).isEqualTo(1);
                assertThat(second.output()).contains("another luxd is using the state folder");
            }
        }
    }

    private Program serve(List<String> wrapper) throws IOException {
        List<String> command = new ArrayList<>(wrapper);
        command.addAll(Program.luxd("serve", "--config", "luxd.yaml", "--port", "0", "--state-dir", "state"));
        return new Program(folder, Map.of(), command);
    }
}
