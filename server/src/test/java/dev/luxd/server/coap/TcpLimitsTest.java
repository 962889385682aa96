package dev.luxd.server.coap;

import static dev.luxd.server.coap.RawTcpClient.CSM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Packet;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.resource.StandInResources;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The timing of TCP connections, and their bounds. */
class TcpLimitsTest {
    private static final Packet GET = Packet.get("/value");

    private final StandInResources value = new StandInResources();
    private FakeClockServer server;
    private RawTcpClient client;

    @BeforeEach
    void start() throws IOException {
        server = new FakeClockServer(value.published(), false);
        client = server.tcpClient();
    }

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    @Test
    void aClientHasTenSecondsForItsCsm() throws IOException {
        client.send("00");
        server.advance(Duration.ofSeconds(10));
        assertThat(client.receive())
                .extracting(Packet::code, Packet::text)
                .containsExactly("7.05", "no CSM within 10 s");
        client.assertClosed();
    }

    @Test
    void twoMinutesWithoutAWholeMessageEndAConnection() throws IOException {
        client.send(CSM).assertQuiet();
        server.advance(Duration.ofSeconds(119));
        client.assertQuiet();
        server.advance(Duration.ofSeconds(119));
        client.send("c0");
        server.advance(Duration.ofSeconds(1));
        assertThat(client.receive().code()).isEqualTo("7.04");
    }

    @Test
    void anObserverIsPingedAndStaysWhileItAnswers() throws IOException {
        value.publish("1");
        client.send(CSM).ask(Packet.observe("/value?c.pmin=3600"));
        server.advance(Duration.ofMinutes(2));
        assertThat(client.receive().code()).isEqualTo("7.02");
        client.send("00e3").assertQuiet();
        server.advance(Duration.ofMinutes(2));
        assertThat(client.receive().code()).isEqualTo("7.02");
        assertThat(server.counters.observers()).hasValue(1);
        server.advance(Duration.ofMinutes(1));
        assertThat(client.receive().code()).isEqualTo("7.04");
        assertThat(server.counters.observers()).hasValue(0);
    }

    @Test
    void onlyAPingWithCustodyWaitsForEarlierAnswers() throws IOException {
        client.send(CSM).send(GET).assertQuiet();
        client.send("10e220");
        server.settle();
        value.publish("1");
        assertThat(client.receive().text()).isEqualTo("1");
        Packet pong = client.receive();
        assertThat(pong.code()).isEqualTo("7.03");
        assertThat(pong.option(2)).isPresent();
        client.assertQuiet();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void openRequestsAreAnsweredAfterAReleaseOrTheEndOfInput(boolean release) throws IOException {
        client.send(CSM).send(GET).assertQuiet();
        if (release) {
            client.send("00e4");
        } else {
            client.endOutput();
        }
        server.settle();
        value.publish("1");
        assertThat(client.receive().text()).isEqualTo("1");
        client.assertClosed();
    }

    @Test
    void aRegistrationThatOutlivesItsConnectionLeavesNoObserver() throws IOException {
        client.send(CSM).send(Packet.observe("/value")).send("00e5").assertClosed();
        value.publish("1");
        server.settle();
        assertThat(server.counters.observers()).hasValue(0);
    }

    @Test
    void onlyEightRequestsAreOpenAtOnce() throws IOException {
        sendGets(20);
        await().until(() -> requests() >= 8);
        server.settle();
        assertThat(requests()).isEqualTo(8);
        value.publish("1");
        for (int i = 0; i < 20; i++) {
            assertThat(client.receive().text()).isEqualTo("1");
        }
    }

    @Test
    void aClientThatDoesNotReadIsHeldBackAndLosesNoAnswer() throws IOException {
        value.publish("a".repeat(1000));
        sendGets(2000);
        RawTcpClient other = server.tcpClient().send(CSM);
        for (int i = 0; i < 100; i++) {
            other.assertQuiet();
        }
        assertThat(requests()).isBetween(1L, 1000L);
        for (int i = 0; i < 2000; i++) {
            assertThat(client.receive().payload()).hasSize(1000);
        }
    }

    @Test
    void anObserverThatDoesNotReadSkipsStatesAndGetsTheLast() throws IOException {
        value.publish("first");
        client.send(CSM).ask(Packet.observe("/value"));
        for (int i = 0; i < 600; i++) {
            value.publish(i + " ".repeat(1000));
            CompletableFuture.runAsync(() -> {}, server.loop).join();
        }
        server.settle();
        long sent = server.counters.total(ServerCounters.Event.NOTIFICATIONS);
        assertThat(sent).isLessThan(500);
        for (int i = 0; i < sent; i++) {
            client.receive();
        }
        server.advance(Duration.ofMillis(250));
        assertThat(client.receive().text().strip()).isEqualTo("599");
    }

    @Test
    void connectionsAreBoundedAndGiveTheirPlaceBack() throws IOException {
        for (int i = 1; i < 512; i++) {
            server.tcpClient();
        }
        assertThat(server.tcpClient().receive())
                .extracting(Packet::code, Packet::text)
                .containsExactly("7.05", "over 512 connections");
        client.send("00e5").assertClosed();
        server.tcpClient().send(CSM).assertQuiet();
    }

    private void sendGets(int count) throws IOException {
        client.send(CSM + HexFormat.of().formatHex(RawTcpClient.frame(GET)).repeat(count));
    }

    private long requests() {
        return server.counters.total(ServerCounters.Event.REQUESTS);
    }
}
