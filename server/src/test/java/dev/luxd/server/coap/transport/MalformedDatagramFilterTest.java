package dev.luxd.server.coap.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MalformedDatagramFilterTest {
    @Test
    void resetsWhatIsOverloadedOrBreaksTheParser(@TempDir Path folder) throws IOException {
        Packet full = Packet.get("/status");
        for (int i = 1; i < 32; i++) {
            full = full.with(Packet.ETAG, i);
        }
        // Each takes its length and two bytes more, and the path takes seven.
        Packet wide = Packet.get("/status").with(20, new byte[250]);
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR)) {
            RawClient client = server.client();
            assertThat(client.ask(full).code()).isEqualTo("2.05");
            assertThat(client.ask(wide.with(20, new byte[251])).code()).isEqualTo("2.05");
            for (Packet request : List.of(
                    full.with(Packet.ETAG, 32),
                    wide.with(20, new byte[252]),
                    Packet.put("/sensors/s/exposure", "more than its block holds")
                            .with(Packet.BLOCK1, 8))) {
                assertThat(client.ask(request).type()).isEqualTo(Packet.RST);
            }
            assertThat(client.ask(Packet.get("/status").with(21, 1)).code())
                    .as("an unknown critical option")
                    .isEqualTo("4.02");
            client.send(HexFormat.of().parseHex("40001234ff00"));
            assertThat(client.receive().encode()).isEqualTo(HexFormat.of().parseHex("70001234"));
        }
    }
}
