package dev.luxd.server.coap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import dev.luxd.server.resource.StandInResources;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockTransfersTest {
    private final StandInResources value = new StandInResources();

    @Test
    void everyNotificationWaitsForAClientThatFetchesBlocks() throws IOException {
        try (FakeClockServer server = observeInBlocks()) {
            server.advance(Duration.ofMillis(3900));
            server.assertNothingSent();
            assertThat(server.client.ask(block(Packet.get("/value"), 1)).text()).startsWith("a");
            server.advance(Duration.ofMillis(100));
            assertThat(server.client.next().text()).startsWith("b");

            // The client misses one, and is still waited for at the next.
            value.publish("c".repeat(32));
            server.advance(Duration.ofSeconds(4));
            assertThat(server.client.next().text()).startsWith("c");
            value.publish("d".repeat(32));
            server.assertNothingSent();
            assertThat(server.client.ask(block(Packet.get("/value"), 1)).text()).startsWith("c");
        }
    }

    @Test
    void aClientThatTakesOnlyFirstBlocksIsWaitedForOnce() throws IOException {
        try (FakeClockServer server = observeInBlocks()) {
            server.advance(Duration.ofSeconds(4));
            assertThat(server.client.next().text()).startsWith("b");
            value.publish("c".repeat(32));
            assertThat(server.client.next().text()).startsWith("c");
        }
    }

    @Test
    void fetchesAreKeptApartByTheirBodiesOrTheirRequestTags(@TempDir Path folder) throws IOException {
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR)) {
            RawClient client = server.client();
            Packet bare = Packet.request(5, "/sensors/s/settings").with(Packet.FORMAT, 320);
            Packet first = bare.body("[{\"n\":\"interval\"}]".getBytes(UTF_8));
            Packet second = bare.body("[{\"n\":\"auto\"}]".getBytes(UTF_8));
            String firstRest = client.ask(first).text().substring(16, 32);
            String secondRest = client.ask(second).text().substring(16, 32);
            assertThat(firstRest).isNotEqualTo(secondRest);

            client.ask(block(first, 0));
            client.ask(block(second, 0));
            client.ask(block(first, 0).with(Packet.REQUEST_TAG, 1));
            assertThat(client.ask(block(first, 1)).text()).isEqualTo(firstRest);
            assertThat(client.ask(block(second, 1)).text()).isEqualTo(secondRest);
            assertThat(client.ask(block(bare, 1)).text()).as("the latest").isEqualTo(secondRest);
            assertThat(client.ask(block(bare, 1).with(Packet.REQUEST_TAG, 1)).text())
                    .isEqualTo(firstRest);
            assertThat(client.ask(block(bare, 1).with(Packet.REQUEST_TAG, 2)).code())
                    .isEqualTo("4.08");
        }
    }

    @Test
    void longAnswersAreBoundedByTheirBytes() throws IOException {
        try (FakeClockServer server = new FakeClockServer(value.published(), false)) {
            value.publish("a".repeat(1 << 20));
            IntStream.range(0, 5).forEach(i -> server.client.ask(Packet.get("/value?" + i)));
            value.publish("b".repeat(32));
            assertThat(server.client.ask(block(Packet.get("/value?1"), 1)).text())
                    .startsWith("a");
            assertThat(server.client.ask(block(Packet.get("/value?0"), 1)).text())
                    .startsWith("b");
        }
    }

    @Test
    void aSlowReadThatIsBeingFetchedIsNeitherDisplacedNorMadeAgain() throws IOException {
        AtomicInteger reads = new AtomicInteger();
        try (FakeClockServer server = new FakeClockServer(
                StandInResources.asynchronous(
                        Runnable::run, query -> ("" + reads.getAndIncrement() % 10).repeat(1 << 20)),
                false)) {
            RawClient client = server.client;
            IntStream.range(0, 8).forEach(i -> client.ask(Packet.get("/slow?" + i)));
            assertThat(client.ask(Packet.get("/slow?8")).code()).isEqualTo("5.03");
            server.advance(Duration.ofSeconds(4));
            assertThat(client.ask(block(Packet.get("/slow?0"), 1)).text()).startsWith("0");
            assertThat(client.ask(Packet.get("/slow?8")).code()).isEqualTo("2.05");
            assertThat(client.ask(block(Packet.get("/slow?0"), 2)).text()).startsWith("0");
            assertThat(client.ask(block(Packet.get("/slow?1"), 1)).code()).isEqualTo("4.08");
            assertThat(reads).hasValue(10);
        }
    }

    /** The client has the first of two blocks, and the value has changed since. */
    private FakeClockServer observeInBlocks() throws IOException {
        FakeClockServer server = new FakeClockServer(value.published(), false);
        value.publish("a".repeat(32));
        server.client.ask(block(Packet.observe("/value"), 0));
        value.publish("b".repeat(32));
        return server;
    }

    /** Asks for a block of 16 bytes. */
    private static Packet block(Packet request, long number) {
        return request.with(Packet.BLOCK2, number << 4);
    }
}
