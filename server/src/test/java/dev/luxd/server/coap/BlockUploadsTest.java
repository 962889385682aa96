package dev.luxd.server.coap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockUploadsTest {
    private static TestServer server;
    private RawClient client;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        server = new TestServer(folder, TestServer.ONE_SENSOR + "limits: {body-size: 64}");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @BeforeEach
    void connect() throws IOException {
        client = server.client();
        client.set("/simulation", "500");
    }

    @Test
    void uploadsWithDifferentRequestTagsAreKeptApart() {
        Packet more = client.ask(block(0, true, "illuminance=1111").with(Packet.REQUEST_TAG, 1));
        assertThat(more.code()).isEqualTo("2.31");
        assertThat(more.number(Packet.BLOCK1)).isEqualTo(8);
        client.ask(block(0, true, "illuminance=2222").with(Packet.REQUEST_TAG, new byte[0]));
        assertThat(client.ask(block(1, false, "3")).code()).as("with no tag").isEqualTo("4.08");

        Packet done = client.ask(block(1, false, "1").with(Packet.REQUEST_TAG, 1));
        assertThat(done.text()).isEqualTo("illuminance=11111");
        assertThat(done.number(Packet.BLOCK1)).isEqualTo(1 << 4);
        assertThat(client.ask(block(1, false, "2").with(Packet.REQUEST_TAG, new byte[0]))
                        .text())
                .isEqualTo("illuminance=22222");
    }

    @Test
    void aRetransmittedBlockGetsTheSameAnswer() {
        client.ask(block(0, true, "illuminance=    "));
        for (Packet block : new Packet[] {block(1, true, " ".repeat(16)), block(2, false, "7")}) {
            Packet sent = client.send(block);
            byte[] answer = client.receive().encode();
            client.json("/status");
            client.send(sent.encode());
            assertThat(client.receive().encode()).isEqualTo(answer);
        }
    }

    @Test
    void aBlockThatDoesNotFitItsBodyChangesNothing() {
        assertThat(client.ask(block(0, true, "7")).code()).isEqualTo("4.00");
        assertThat(client.ask(block(0, false, "illuminance=12345")).code()).isEqualTo("4.00");
        client.ask(block(0, true, "illuminance=1111"));
        assertThat(client.ask(block(2, false, "1")).code()).isEqualTo("4.08");
        assertThat(client.ask(block(1, false, "1").with(Packet.FORMAT, 50)).code())
                .isEqualTo("4.08");
        assertThat(client.json("/simulation").get("illuminance").asInt()).isEqualTo(500);
    }

    @Test
    void thePreconditionOfTheFirstBlockHolds() {
        client.ask(block(0, true, "illuminance=1111").with(Packet.IF_MATCH, 1));
        assertThat(client.ask(block(1, false, "1")).code()).isEqualTo("4.12");
    }

    @Test
    void aBodyThatIsTooLongIsRefusedAsSoonAsThatShows() {
        Packet announced = client.ask(block(0, true, " ".repeat(16)).with(Packet.SIZE1, 65));
        assertThat(announced.code()).isEqualTo("4.13");
        assertThat(announced.number(Packet.SIZE1)).isEqualTo(64);
        assertThat(IntStream.range(0, 5)
                        .mapToObj(
                                i -> client.ask(block(i, true, " ".repeat(16))).code()))
                .containsExactly("2.31", "2.31", "2.31", "2.31", "4.13");
    }

    @Test
    void aFetchThatCameInBlocksCanBeObserved() {
        String pack = "[{\"n\":\"interval\"}]";
        Packet fetch = Packet.request(5, "/sensors/s/settings").with(Packet.FORMAT, 320);
        client.ask(fetch.with(Packet.BLOCK1, 8).body(pack.substring(0, 16).getBytes(UTF_8)));
        client.ask(fetch.with(Packet.BLOCK1, 1 << 4)
                .with(Packet.OBSERVE, 0)
                .body(pack.substring(16).getBytes(UTF_8)));
        client.set("/sensors/s/interval", "2");
        Packet notification = client.next();
        assertThat(notification.json().path(0).path("v").asInt()).isEqualTo(2);
        assertThat(notification.option(Packet.BLOCK1)).isEmpty();
    }

    /** One block of a PUT in blocks of 16 bytes. */
    private static Packet block(long number, boolean more, String text) {
        return Packet.put("/simulation", text).with(Packet.BLOCK1, number << 4 | (more ? 8 : 0));
    }
}
