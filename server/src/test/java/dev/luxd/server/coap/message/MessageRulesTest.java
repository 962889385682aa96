package dev.luxd.server.coap.message;

import static dev.luxd.server.Packet.get;
import static dev.luxd.server.Packet.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** RFC 7252, sections 3, 4 and 5.4, and RFC 7967. */
class MessageRulesTest {
    private static final String LIGHT = "/simulation";
    private static TestServer server;
    private RawClient client;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        server = new TestServer(folder, TestServer.ONE_SENSOR);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @BeforeEach
    void connect() throws IOException {
        client = server.client();
        client.set(LIGHT, "500");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a ping                         | 00 1234
            an empty message with a token  | 00 1234 aa
            an empty one with a payload    | 00 1234 ff00
            a marker with no payload       | 01 1234 b6737461747573 ff
            the same after a bad option    | 01 1234 90 ff
            the reserved delta             | 01 1234 f0
            the reserved length            | 01 1234 bf
            a value that is cut short      | 01 1234 b67374
            a delta that is cut short      | 01 1234 e000
            an option number over 65535    | 01 1234 e0ffff
            the reserved class 1           | 20 1234
            the reserved class 6           | c0 1234
            a signal of TCP                | e1 1234
            a response that nobody expects | 45 1234
            """)
    void aMessageThatCannotBeProcessedIsResetIfConfirmableAndOtherwiseIgnored(String what, String rest) {
        sendHex("40" + rest);
        assertThat(client.receive().encode()).as(what).asHexString().isEqualTo("70001234");
        List.of("50", "60", "70").forEach(type -> sendHex(type + rest));
        assertNothingHappened();
    }

    @ParameterizedTest
    @ValueSource(strings = {"49 01 1234 010203040506070809", "4f 01 1234", "42 01 1234 aa"})
    void aTokenThatIsTooLongOrCutShortIsReset(String message) {
        sendHex(message);
        assertThat(client.receive().encode()).asHexString().isEqualTo("70001234");
    }

    @Test
    void otherVersionsAndRequestsInAnAckOrAResetAreIgnored() {
        List.of("00001234", "80001234", "c0001234", "400012").forEach(this::sendHex);
        client.send(put(LIGHT, "7").header(Packet.ACK, 9).encode());
        client.send(put(LIGHT, "7").header(Packet.RST, 9).encode());
        assertNothingHappened();
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 30, 31})
    void anUnknownMethodIsNotAllowed(int method) {
        assertThat(client.ask(Packet.request(method, "/nowhere")))
                .extracting(Packet::type, Packet::code)
                .containsExactly(Packet.ACK, "4.05");
    }

    @Test
    void everyCriticalOptionThatIsNotImplementedIsABadOption() {
        List<Integer> implemented = List.of(1, 3, 5, 7, 11, 15, 17, 23, 27, 35, 39);
        for (int number = 1; number < 0x10000; number += number < 300 ? 2 : 2046) {
            if (!implemented.contains(number)) {
                Packet request = put(LIGHT, "7").with(number, 8);
                assertThat(client.ask(request))
                        .extracting(Packet::code, Packet::text)
                        .containsExactly("4.02", "option " + number + " is not supported");
                client.send(request.header(Packet.NON, 0));
            }
        }
        assertNothingHappened();
    }

    @ParameterizedTest
    @CsvSource({"3, 1", "5, 0", "7, 1", "17, 0", "23, 0", "27, 0", "35, 1", "39, 1"})
    void aRepeatedCriticalOptionIsABadOption(int number, int value) {
        assertThat(client.ask(put(LIGHT, "7").with(number, value).with(number, value)))
                .extracting(Packet::code, Packet::text)
                .containsExactly("4.02", "option " + number + " may be given only once");
        assertNothingHappened();
    }

    @ParameterizedTest
    @CsvSource({"1, 9", "3, 0", "5, 1", "7, 3", "11, 256", "15, 256", "17, 3", "23, 4", "27, 4", "35, 0", "39, 0"})
    void aCriticalOptionOfTheWrongLengthIsABadOption(int number, int length) {
        assertThat(client.ask(put(LIGHT, "7").with(number, new byte[length])).code())
                .isEqualTo("4.02");
        assertNothingHappened();
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "2, 1", "4, 0", "4, 9", "6, 4", "8, 2", "12, 3", "14, 5", "28, 5", "60, 5", "252, 41", "258, 2"
    })
    void anElectiveOptionThatIsUnknownOrOfTheWrongLengthIsIgnored(int number, int length) {
        Packet answer = client.ask(get(LIGHT).with(number, new byte[length]));
        assertThat(answer.code()).isEqualTo("2.05");
        assertThat(answer.option(Packet.OBSERVE)).isEmpty();
    }

    @Test
    void ofARepeatedElectiveOptionTheFirstCounts() {
        assertThat(client.ask(put(LIGHT, "7").with(Packet.FORMAT, 0).with(Packet.FORMAT, 50))
                        .text())
                .isEqualTo("7");
    }

    @Test
    void whatIsNotDefinedForAMethodIsIgnored() {
        assertThat(client.ask(get(LIGHT).body(new byte[] {1})).code()).isEqualTo("2.05");
        client.ask(Packet.observe(LIGHT).token("a"));
        client.ask(put(LIGHT, "7").token("a").with(Packet.OBSERVE, 1));
        assertThat(client.next().option(Packet.OBSERVE)).isPresent();
        client.ask(get(LIGHT).token("a").with(Packet.OBSERVE, 1));
    }

    @Test
    void oddValuesGetTheirOwnErrors() {
        byte[] notUtf8 = new byte[200];
        Arrays.fill(notUtf8, (byte) 0xC0);
        assertThat(client.ask(get(LIGHT).with(Packet.URI_QUERY, notUtf8)).code())
                .isEqualTo("4.02");
        assertThat(client.ask(get(LIGHT).with(Packet.BLOCK2, 7)).code()).isEqualTo("4.00");
        assertThat(client.ask(get(LIGHT).with(Packet.ACCEPT, new byte[] {0, 50}))
                        .number(Packet.FORMAT))
                .as("with a leading zero")
                .isEqualTo(50);
    }

    @Test
    void tooManyOptionsAreReset() {
        Packet full = get("/status");
        for (int i = 1; i < 32; i++) {
            full = full.with(Packet.ETAG, i);
        }
        // Each takes its length and two bytes more, and the path takes seven.
        Packet wide = get("/status").with(20, new byte[250]);
        assertThat(client.ask(full).code()).isEqualTo("2.05");
        assertThat(client.ask(wide.with(20, new byte[251])).code()).isEqualTo("2.05");
        assertThat(client.ask(full.with(Packet.ETAG, 32)).type()).isEqualTo(Packet.RST);
        assertThat(client.ask(wide.with(20, new byte[252])).type()).isEqualTo(Packet.RST);
    }

    @ParameterizedTest
    @CsvSource({"26, 7, 0.00", "26, x, 0.00", "2, 7, 0.00", "2, x, 4.00", "8, x, 0.00", "8, 7, 2.04", "0, 7, 2.04"})
    void anUnwantedResponseLeavesAnEmptyAck(int unwanted, String value, String code) {
        Packet sent = client.send(put(LIGHT, value).with(Packet.NO_RESPONSE, unwanted));
        for (int transmission = 0; transmission < 2; transmission++) {
            assertThat(client.receive())
                    .extracting(Packet::type, Packet::id, Packet::code)
                    .containsExactly(Packet.ACK, sent.id(), code);
            if (transmission == 0) {
                // The ping's answer shows that the server has finished sending.
                sendHex("40001234");
                assertThat(client.receive().type()).isEqualTo(Packet.RST);
                client.send(sent.encode());
            }
        }
        assertThat(client.json(LIGHT).get("illuminance").asInt()).isEqualTo(value.equals("7") ? 7 : 500);
    }

    @Test
    void aNonConfirmableRequestThatWantsNoResponseGetsNothing() {
        client.send(get(LIGHT).header(Packet.NON, 0).with(Packet.NO_RESPONSE, 26));
        assertNothingHappened();
    }

    /** The server answers in order, so anything that it has sent would come before this answer. */
    private void assertNothingHappened() {
        Packet sent = client.send(get(LIGHT).with(Packet.ACCEPT, 0));
        assertThat(client.receive()).extracting(Packet::id, Packet::text).containsExactly(sent.id(), "500");
    }

    private void sendHex(String hex) {
        client.send(HexFormat.of().parseHex(hex.replace(" ", "")));
    }
}
