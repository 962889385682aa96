package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The server as node-coap sees it. */
class NodeCoapTest {
    private static final Path NODE = Program.ROOT.resolve("server/src/test/node");

    @TempDir
    Path folder;

    @BeforeAll
    static void needNodeCoap() {
        Program.need("node");
        assumeTrue(
                Files.isDirectory(NODE.resolve("node_modules/coap")),
                "needs node-coap: npm ci --prefix server/src/test/node");
    }

    /** With the smaller messages, each notification comes in blocks. */
    @ParameterizedTest
    @ValueSource(ints = {1152, 300})
    void discoversWritesAndObserves(int messageSize) throws Exception {
        try (TestServer server =
                new TestServer(folder, TestServer.ONE_SENSOR + "coap: {message-size: " + messageSize + "}")) {
            String base = server.uri("coap").toString();
            assertThat(run("get", base + "/.well-known/core", ""))
                    .containsExactly("2.05 " + server.client().whole(Packet.get("/.well-known/core"), 4));
            assertThat(run("put", base + "/simulation", "illuminance=700 cct=3000"))
                    .containsExactly("2.04 illuminance=700 cct=3000");
            assertThat(run("observe", base + "/sensors/s/als", "5"))
                    .hasSize(5)
                    .doesNotHaveDuplicates()
                    .allSatisfy(line -> assertThat(new ObjectMapper().readTree(line.substring("2.05 ".length())))
                            .anyMatch(record -> record.path("n").asText().equals("illuminance")));
        }
    }

    private List<String> run(String action, String uri, String argument) throws Exception {
        return Program.run(folder, "node", NODE.resolve("client.js").toString(), action, uri, argument)
                .lines()
                .toList();
    }
}
