package dev.luxd.server.coap;

import static dev.luxd.server.Packet.observe;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ObserveTest {
    private static final String ALS = "/sensors/s/als";
    private static final String INTERVAL = "/sensors/s/interval";

    @TempDir
    Path folder;

    private TestServer server;
    private RawClient client;
    private RawClient other;

    @BeforeEach
    void start() throws IOException {
        server = new TestServer(folder, TestServer.ONE_SENSOR + "limits: {observers: 5, observers-per-peer: 3}");
        client = server.client();
        other = server.client();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void numbersRiseAndEachObserverKeepsItsFormat() {
        Map<String, Long> last = new HashMap<>();
        for (int format : List.of(0, 50, 112)) {
            last.put(
                    "" + format,
                    client.ask(observe(ALS).token("" + format).with(Packet.ACCEPT, format))
                            .number(Packet.OBSERVE));
        }
        Set<String> heard = new HashSet<>();
        for (int i = 0; i < 30; i++) {
            Packet notification = client.next();
            heard.add(notification.token());
            assertThat(notification.number(Packet.FORMAT)).hasToString(notification.token());
            assertThat(notification.number(Packet.OBSERVE))
                    .isGreaterThan(last.put(notification.token(), notification.number(Packet.OBSERVE)));
            assertThat(notification.number(Packet.MAX_AGE)).isBetween(1L, 5L);
        }
        assertThat(heard).hasSize(3);
    }

    @Test
    void theLastValueArrivesThoughANotificationIsLost() {
        client.ask(observe(INTERVAL).with(Packet.ACCEPT, 0));
        other.set(INTERVAL, "1");
        Packet lost = client.receive();
        IntStream.rangeClosed(2, 8).forEach(seconds -> other.set(INTERVAL, "" + seconds));
        assertThat(lost.type()).isEqualTo(Packet.CON);
        assertThat(lost.text()).isEqualTo("1");
        Packet retransmission = client.next();
        assertThat(retransmission.text()).as("the states between are skipped").isEqualTo("8");
        assertThat(retransmission.number(Packet.OBSERVE)).isGreaterThan(lost.number(Packet.OBSERVE));
    }

    @Test
    void aStreamIsMostlyNonConfirmableUnlessAskedOtherwise() {
        client.ask(observe(ALS));
        other.ask(observe(ALS + "?c.con=1"));
        assertThat(client.next().type()).isEqualTo(Packet.CON);
        assertThat(Stream.generate(client::next).limit(18).map(Packet::type)).contains(Packet.NON, Packet.CON);
        assertThat(Stream.generate(other::next).limit(4).map(Packet::type)).containsOnly(Packet.CON);
    }

    @Test
    void aLimitNotifiesOnlyOnACrossing() {
        client.ask(observe(ALS + "?c.gt=600").with(Packet.ACCEPT, 0));
        other.set("/simulation", "700");
        assertThat(Double.parseDouble(client.next().text())).isGreaterThan(600);
        other.ask(observe(ALS));
        IntStream.range(0, 3).forEach(i -> other.next());
        other.set("/simulation", "500");
        assertThat(Double.parseDouble(client.next().text())).isLessThanOrEqualTo(600);
    }

    @Test
    void theConditionsOfAFetchWatchItsFirstField() {
        assertThat(client.ask(observeFetch("c.gt=5000", "cct", "illuminance")).option(Packet.OBSERVE))
                .isPresent();
        other.set("/simulation", "cct=6500");
        assertThat(client.next().json().findValues("v")).anyMatch(value -> value.asDouble() > 5000);

        assertThat(client.ask(observeFetch("c.edge=1", "saturated")).code()).isEqualTo("2.05");
        assertThat(client.ask(observeFetch("c.gt=1", "saturated", "cct")).code())
                .isEqualTo("4.00");
        assertThat(client.ask(observeFetch("c.edge=1", "cct")).code()).isEqualTo("4.00");
    }

    @Test
    void pmaxRepeatsAQuietValueAndTooShortAOneIsDeclined() {
        assertThat(client.ask(observe(INTERVAL + "?c.pmax=0.01")).option(Packet.OBSERVE))
                .isEmpty();
        assertThat(client.ask(observe(INTERVAL + "?c.pmax=0.1").with(Packet.ACCEPT, 0))
                        .number(Packet.MAX_AGE))
                .isZero();
        assertThat(List.of(client.next().text(), client.next().text())).containsOnly("0.05");
    }

    @ParameterizedTest
    @ValueSource(ints = {Packet.CON, Packet.NON})
    void aResetEndsOnlyItsOwnObservation(int type) {
        client.ask(observe(INTERVAL).token("quiet"));
        client.ask(observe(ALS).token("stream"));
        Packet unwanted = type == Packet.CON ? client.receive() : client.until(packet -> packet.type() == type);
        client.send(unwanted.reply(Packet.RST).encode());
        awaitObservers(1);
        other.set(INTERVAL, "2");
        assertThat(client.until(packet -> packet.token().equals("quiet")).code())
                .isEqualTo("2.05");
    }

    @Test
    void aTokenIsOneObservationAndCanBeCancelled() {
        long first = client.ask(observe(INTERVAL).token("a")).number(Packet.OBSERVE);
        assertThat(client.ask(observe(INTERVAL).token("a")).number(Packet.OBSERVE))
                .isGreaterThan(first);
        client.ask(observe(INTERVAL).token("b"));
        awaitObservers(2);
        assertThat(client.ask(Packet.get(INTERVAL).token("a").with(Packet.OBSERVE, 1))
                        .option(Packet.OBSERVE))
                .isEmpty();
        awaitObservers(1);
        other.set(INTERVAL, "2");
        assertThat(client.next().token()).isEqualTo("b");
    }

    @Test
    void whenFullTheAnswerIsPlainAndOthersGoOn() {
        assertThat(IntStream.range(0, 4).mapToObj(i -> accepted(client))).containsExactly(true, true, true, false);
        assertThat(IntStream.range(0, 3).mapToObj(i -> accepted(other))).containsExactly(true, true, false);
        other.set(INTERVAL, "2");
        assertThat(Stream.generate(client::next).limit(3).map(Packet::token))
                .containsExactlyInAnyOrder("t1", "t2", "t3");
    }

    @Test
    void aFailureEndsObservationsOfReadingsAndIsToldToThoseOfTheSensor() throws IOException {
        RawClient health = server.client();
        assertThat(health.ask(observe("/sensors/s").with(Packet.ACCEPT, 0)).text())
                .isEqualTo("ok");
        client.ask(observe(ALS));
        other.set("/simulation", "unplugged=on");

        Packet last = client.until(packet -> !packet.code().equals("2.05"));
        assertThat(last.code()).isEqualTo("5.03");
        assertThat(last.option(Packet.OBSERVE)).isEmpty();
        assertThat(health.next().text()).isEqualTo("failed");
        assertThat(other.json("/sensors/s").get("error").asText()).contains("no answer");
        assertThat(other.ask(Packet.get(ALS)).number(Packet.MAX_AGE)).isEqualTo(2);
        assertThat(other.ask(Packet.put(INTERVAL, "2")).code()).isEqualTo("5.03");
        awaitObservers(1);

        other.set("/simulation", "unplugged=off");
        assertThat(health.next().text()).isEqualTo("ok");
    }

    @Test
    void smallBlocksNeverMixTwoFramesAndASlowClientFinishes() {
        other.set(INTERVAL, "0");
        other.ask(observe(ALS));
        Packet first = client.ask(observe(ALS).with(Packet.BLOCK2, 2));
        StringBuilder body = new StringBuilder(first.text());
        Packet block = first;
        for (int number = 1; (block.number(Packet.BLOCK2) & 8) != 0; number++) {
            block = client.ask(Packet.get(ALS).with(Packet.BLOCK2, number << 4 | 2));
            assertThat(block.number(Packet.ETAG)).isEqualTo(first.number(Packet.ETAG));
            body.append(block.text());
            other.next();
        }
        assertThat(first.body(body.toString().getBytes(UTF_8)).json()).hasSize(20);
        assertThat(client.next().payload()).hasSize(64);
    }

    @Test
    void aRegistrationThatIsStillWaitingCanBeCancelled() {
        other.set("/sensors/s/exposure", "0.4");
        client.send(observe(ALS).token("a"));
        client.ask(Packet.get(ALS).token("a").with(Packet.OBSERVE, 1));
        assertThat(other.json("/status").get("observers").asInt()).isZero();
    }

    private static Packet observeFetch(String query, String... fields) {
        List<String> records =
                Stream.of(fields).map("{\"n\":\"%s\"}"::formatted).toList();
        return Packet.request(5, ALS + "?" + query)
                .with(Packet.OBSERVE, 0)
                .with(Packet.FORMAT, 320)
                .body(records.toString().getBytes(UTF_8));
    }

    private static boolean accepted(RawClient observer) {
        Packet answer = observer.ask(observe(INTERVAL));
        assertThat(answer.code()).isEqualTo("2.05");
        return answer.option(Packet.OBSERVE).isPresent();
    }

    private void awaitObservers(int count) {
        await().until(() -> other.json("/status").get("observers").asInt() == count);
    }
}
