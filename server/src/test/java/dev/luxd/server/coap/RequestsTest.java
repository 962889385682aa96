package dev.luxd.server.coap;

import static dev.luxd.server.Packet.get;
import static dev.luxd.server.Packet.put;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RequestsTest {
    private static final String ALS = "/sensors/s/als";
    private static final String EXPOSURE = "/sensors/s/exposure";
    private static final String SETTINGS = "/sensors/s/settings";

    @TempDir
    Path folder;

    private TestServer server;
    private RawClient client;

    @BeforeEach
    void start() throws IOException {
        server = new TestServer(folder, TestServer.ONE_SENSOR);
        client = server.client();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void everyLinkAnswersInEveryFormatThatItAdvertises() {
        List<Link> links = LinkFormat.parseStrict(client.whole(get("/.well-known/core"), 4));
        assertThat(links).extracting(Link::target).contains(ALS, "/sensors/s/gain/clear", "/status", "/simulation");
        for (Link link : links) {
            for (int format : link.contentFormats()) {
                Packet answer = client.ask(get(link.target()).with(Packet.ACCEPT, format));
                assertThat(answer.code()).as("%s as %d", link.target(), format).isEqualTo("2.05");
                assertThat(answer.number(Packet.FORMAT)).isEqualTo(format);
            }
            assertThat(client.ask(Packet.observe(link.target()))
                            .option(Packet.OBSERVE)
                            .isPresent())
                    .isEqualTo(link.observable());
        }
    }

    @Test
    void discoveryFiltersAndKeepsItsTagAcrossARestart() throws IOException {
        assertThat(client.ask(get("/.well-known/core?rt=luxd.al*&obs")).text())
                .startsWith("<" + ALS + ">")
                .doesNotContain(",<");
        Packet none = client.ask(get("/.well-known/core?rt=nothing"));
        assertThat(none.code() + none.text()).isEqualTo("2.05");

        byte[] tag = client.ask(get("/.well-known/core")).option(Packet.ETAG).orElseThrow();
        stop();
        start();
        Packet valid = client.ask(
                get("/.well-known/core").with(Packet.ETAG, new byte[] {1}).with(Packet.ETAG, tag));
        assertThat(valid.code() + valid.text()).isEqualTo("2.03");
        assertThat(valid.option(Packet.ETAG)).contains(tag);
    }

    @Test
    void theReadingIsTheScenesAndIsLabelledSimulated() {
        JsonNode als = client.json(ALS);
        assertThat(als.get("illuminance").asDouble()).isCloseTo(500, withinPercentage(2));
        assertThat(als.get("cct").asDouble()).isCloseTo(4000, withinPercentage(2));
        assertThat(als.get("simulated").asBoolean()).isTrue();
        Packet senml = client.ask(get(ALS));
        assertThat(senml.json().get(0).get("bn").asText()).isEqualTo("lab/s/");
        client.set(SETTINGS, "interval=20 auto=off");
        assertThat(client.ask(get(ALS)).number(Packet.MAX_AGE)).isBetween(15L, 20L);
        await().until(() -> client.ask(get(ALS)).number(Packet.MAX_AGE) < 20);
    }

    @Test
    void afterAPutNoOldFrameIsServed() {
        for (String exposure : List.of("0.2", "0.048", "0.1008")) {
            assertThat(client.set(EXPOSURE, exposure)).isEqualTo(exposure);
            assertThat(client.json(ALS).get("exposure").asText()).isEqualTo(exposure);
        }
        assertThat(client.json("/sensors/s/auto").get("auto").asBoolean()).isFalse();
    }

    @Test
    void aPutAnswersInTheAcceptedFormatElseItsOwn() {
        assertThat(client.set(SETTINGS, "dark=on gain_red=24")).isEqualTo("dark=true gain_red=25");
        assertThat(client.ask(put(EXPOSURE, "{\"exposure\":0.1}").with(Packet.FORMAT, 50))
                        .text())
                .isEqualTo("{\"exposure\":0.1008}");
        assertThat(client.ask(put("/sensors/s/gain", "24").with(Packet.ACCEPT, 50))
                        .json())
                .hasSize(6)
                .allMatch(gain -> gain.asInt() == 25);
    }

    @Test
    void saturationLeavesLuxOutAndTextEmpty() {
        client.set("/simulation", "30000");
        client.set("/sensors/s/gain", "66.67");
        assertThat(client.json(ALS).get("saturated").asBoolean()).isTrue();
        assertThat(client.json(ALS).has("illuminance")).isFalse();
        assertThat(client.ask(get(ALS).with(Packet.ACCEPT, 0)).text()).isEmpty();
    }

    @Test
    void everyRefusalHasItsCodeAndADiagnosticAndChangesNothing() {
        client.set(EXPOSURE, "0.2");
        JsonNode before = client.json(SETTINGS);
        Map<Packet, String> codes = new LinkedHashMap<>();
        codes.put(put(EXPOSURE, "100"), "4.00");
        codes.put(put(SETTINGS, "interval=2 exposure=100"), "4.00");
        codes.put(get(ALS + "?c.st=0"), "4.00");
        codes.put(get(ALS).with(Packet.BLOCK2, 99 << 4 | 6), "4.02");
        codes.put(get(ALS + "/"), "4.04");
        codes.put(get("/"), "4.04");
        codes.put(put(ALS, "1"), "4.05");
        codes.put(Packet.request(2, EXPOSURE), "4.05");
        codes.put(Packet.request(4, EXPOSURE), "4.05");
        codes.put(get(ALS).with(Packet.ACCEPT, 41), "4.06");
        codes.put(put(EXPOSURE, "0.1").with(Packet.ACCEPT, 41), "4.06");
        codes.put(put(EXPOSURE, "0.1").with(Packet.BLOCK2, 1 << 4), "4.08");
        codes.put(put(EXPOSURE, "0.1").with(Packet.IF_MATCH, 12_345), "4.12");
        codes.put(put(EXPOSURE, "0.1").with(5, new byte[0]), "4.12");
        codes.put(put(EXPOSURE, "0.1" + " ".repeat(5000)), "4.13");
        codes.put(put(EXPOSURE, "0.1").with(Packet.FORMAT, 41), "4.15");
        codes.put(Packet.request(5, ALS).body("x".getBytes(UTF_8)), "4.15");
        codes.put(etch(5, ALS, "[{'n':'cct','v':1}]"), "4.22");
        codes.put(etch(7, SETTINGS, "[{'n':'interval','v':2},{'n':'exposure','v':null}]"), "4.22");
        codes.put(etch(7, SETTINGS, "[{'n':'interval','v':2},{'n':'exposure','v':9}]"), "4.00");
        codes.put(get(ALS).with(39, "http".getBytes(UTF_8)), "5.05");
        codes.forEach((request, code) -> {
            Packet answer = client.ask(request);
            assertThat(answer.code()).as(answer.text()).isEqualTo(code);
            assertThat(answer.text()).hasLineCount(1);
            assertThat(answer.option(Packet.FORMAT)).isEmpty();
            assertThat(answer.number(Packet.SIZE1)).isEqualTo(code.equals("4.13") ? 4096 : -1);
        });
        assertThat(client.json(SETTINGS)).isEqualTo(before);
    }

    @Test
    void ofTwoWritesWithOneTagOnlyTheFirstSucceeds() {
        client.set(EXPOSURE, "0.2");
        byte[] tag = client.ask(get(EXPOSURE).with(Packet.ACCEPT, 60))
                .option(Packet.ETAG)
                .orElseThrow();
        client.send(put(EXPOSURE, "0.4").with(Packet.IF_MATCH, tag));
        client.send(put(EXPOSURE, "0.8").with(Packet.IF_MATCH, tag));
        assertThat(List.of(client.receive().code(), client.receive().code())).containsExactly("2.04", "4.12");
        assertThat(client.ask(put(EXPOSURE, "0.8").with(Packet.IF_MATCH, new byte[0]))
                        .code())
                .isEqualTo("2.04");
    }

    @Test
    void aRepeatedPutIsAppliedOnceEvenAfterAFloodOfRefusedOnes() {
        Packet sent = client.send(put(EXPOSURE, "0.2"));
        assertThat(client.receive().text()).isEqualTo("0.2");
        client.set(EXPOSURE, "0.4");
        IntStream.range(0, 3000).forEach(i -> client.ask(put(EXPOSURE, "x")));
        client.send(sent.encode());
        assertThat(client.receive().text()).isEqualTo("0.2");
        assertThat(client.json(EXPOSURE).get("exposure").asDouble()).isEqualTo(0.4);
    }

    @Test
    void fetchAndPatchTakeSenml() {
        Packet patched =
                client.ask(etch(7, SETTINGS, "[{'bn':'lab/s/','n':'exposure','v':0.2},{'n':'gain_red','v':5,'x_':1}]"));
        assertThat(patched.code()).isEqualTo("2.04");
        assertThat(client.ask(
                                etch(
                                        5,
                                        ALS,
                                        "[{'n':'lab/s/gain_red'},{'n':'gain_red'},{'n':'exposure','u':'lx'},{'n':'cct','t':5}]"))
                        .json())
                .singleElement()
                .satisfies(record -> assertThat(record.get("v").asInt()).isEqualTo(5));
        assertThat(client.ask(etch(5, SETTINGS, "[{'n':'nothing'}]")).text()).isEqualTo("[]");
    }

    @Test
    void requestsCauseNoBusTransfers() {
        // With ranging off, nothing follows the frame that the GET waits for.
        client.set(SETTINGS, "interval=3600 auto=off");
        client.json(ALS);
        String before = client.whole(get("/sensors/s/trace"), 6);
        IntStream.range(0, 500).forEach(i -> client.json(i % 2 == 0 ? ALS : SETTINGS));
        String last = before.lines().reduce((first, second) -> second).orElseThrow();
        assertThat(client.whole(get("/sensors/s/trace"), 6).lines().dropWhile(line -> !line.equals(last)))
                .as("that line, and at most the roll call of an idle chip")
                .hasSizeBetween(1, 5);
    }

    @Test
    void laterBlocksOfAWithdrawnFrameAreNotServed() {
        client.ask(get(ALS).with(Packet.BLOCK2, 2));
        client.set("/simulation", "unplugged=on");
        await().until(() -> client.json("/sensors/s").has("error"));
        assertThat(client.ask(get(ALS).with(Packet.BLOCK2, 1 << 4 | 2)).code()).isEqualTo("5.03");
    }

    private static Packet etch(int method, String uri, String json) {
        return Packet.request(method, uri)
                .with(Packet.FORMAT, 320)
                .body(json.replace('\'', '"').getBytes(UTF_8));
    }
}
