package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.resource.StandInResources;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TimeoutsTest {
    private final StandInResources value = new StandInResources();
    private FakeClockServer server;
    private RawClient client;

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    @Test
    void anAnsweredPingKeepsTheObservation() throws IOException {
        observeQuietly();
        for (int round = 0; round < 2; round++) {
            client.send(pingAfterTwoMinutes().reply(Packet.RST).encode());
            server.settle();
            IntStream.range(0, 5).forEach(i -> server.timeOutAcknowledgements());
            assertThat(server.counters.observers()).hasValue(1);
        }
    }

    @Test
    void anUnansweredPingEndsTheObservation() throws IOException {
        observeQuietly();
        Packet ping = pingAfterTwoMinutes();
        for (int retransmission = 0; retransmission < 4; retransmission++) {
            server.timeOutAcknowledgements();
            assertThat(client.receive().id()).isEqualTo(ping.id());
            assertThat(server.counters.observers()).hasValue(1);
        }
        server.timeOutAcknowledgements();
        assertThat(server.counters.observers()).hasValue(0);
    }

    @Test
    void anUnfinishedTransferIsKeptFor100Seconds() throws IOException {
        start(false);
        value.publish("a".repeat(64));
        block(0);
        value.publish("b".repeat(64));
        server.advance(Duration.ofSeconds(100));
        assertThat(block(1)).startsWith("a");
        server.advance(Duration.ofSeconds(100).plusNanos(1));
        assertThat(block(2)).startsWith("b");
    }

    @Test
    void aFinishedTransferIsKeptFor8Seconds() throws IOException {
        start(false);
        value.publish("a".repeat(32));
        block(0);
        block(1);
        value.publish("b".repeat(32));
        server.advance(Duration.ofSeconds(8));
        assertThat(block(1)).startsWith("a");
        server.advance(Duration.ofSeconds(8).plusNanos(1));
        assertThat(block(1)).startsWith("b");
    }

    @Test
    void eachReadWaitsTenSecondsForTheFirstMeasurement() throws IOException {
        start(false);
        Packet early = client.send(Packet.get("/value"));
        server.advance(Duration.ofMillis(9999));
        Packet late = client.send(Packet.get("/value"));
        server.assertNothingSent();
        server.advance(Duration.ofMillis(1));
        assertThat(client.receive()).extracting(Packet::id, Packet::code).containsExactly(early.id(), "5.03");
        server.assertNothingSent();
        value.publish("1");
        assertThat(client.receive()).extracting(Packet::id, Packet::text).containsExactly(late.id(), "1");
    }

    @Test
    void aCancellationCannotOvertakeAPendingRegistration() throws IOException {
        start(false);
        client.send(Packet.observe("/value").token("a"));
        server.settle();
        // The loop reads its socket before it runs tasks, so it sees the cancellation before the publication.
        CompletableFuture.runAsync(
                        () -> {
                            value.publish("1");
                            client.send(Packet.get("/value").token("a").with(Packet.OBSERVE, 1));
                        },
                        server.loop)
                .join();
        server.settle();
        assertThat(server.counters.observers()).hasValue(0);
    }

    @Test
    void aReliableTransportIsNeitherPacedNorPinged() throws IOException {
        start(true);
        value.publish("first");
        client.ask(Packet.observe("/value"));
        client.ask(Packet.observe("/value?c.pmin=3600"));
        for (int i = 0; i < 40; i++) {
            value.publish("" + i);
            assertThat(client.receive()).extracting(Packet::type, Packet::text).containsExactly(Packet.NON, "" + i);
        }
        server.advance(Duration.ofMinutes(10));
        assertThat(client.receive().text()).as("the heartbeat").isEqualTo("39");
        server.assertNothingSent();
        assertThat(server.counters.observers()).hasValue(2);
    }

    @Test
    void blocksFitTheBudgetOfTheTransport() throws IOException {
        start(true);
        value.publish("a".repeat(100));
        assertThat(client.ask(Packet.get("/value")).payload()).hasSize(64);
    }

    @Test
    void aStalledLoopQueuesOneTaskForEachListenerAndLosesNoChange() throws IOException {
        start(false);
        value.publish("first");
        client.ask(Packet.observe("/value"));
        server.settle();
        int queued = CompletableFuture.supplyAsync(
                        () -> {
                            int before = server.loop.backlog();
                            IntStream.rangeClosed(1, 10_000).forEach(i -> value.publish("" + i));
                            return server.loop.backlog() - before;
                        },
                        server.loop)
                .join();
        assertThat(queued)
                .as("one for the observers and one for the pending reads")
                .isEqualTo(2);
        assertThat(client.next().text()).isEqualTo("10000");
    }

    private void observeQuietly() throws IOException {
        start(false);
        value.publish("1");
        client.ask(Packet.observe("/value?c.pmin=3600"));
    }

    private Packet pingAfterTwoMinutes() {
        server.advance(Duration.ofMillis(119_999));
        server.assertNothingSent();
        server.advance(Duration.ofMillis(1));
        Packet ping = client.receive();
        assertThat(ping).extracting(Packet::type, Packet::code).containsExactly(Packet.CON, "0.00");
        return ping;
    }

    /** A block of 16 bytes. */
    private String block(long number) {
        return client.ask(Packet.get("/value").with(Packet.BLOCK2, number << 4)).text();
    }

    private void start(boolean reliable) throws IOException {
        server = new FakeClockServer(value.published(), reliable);
        client = server.client;
    }
}
