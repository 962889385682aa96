package dev.luxd.server.cli.remote;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MeasureCommandTest {
    private static final int POST = 2;
    private static final String FLICKER = "/sensors/s/flicker";

    /** Darkness gives the quickest result, and the same one on a busy machine. */
    private static final String DARK = """
            simulation: {illuminance: 0}
            sensors:
              s: {chip: vd6283, bus: simulated, interval: 200ms, flicker: {every: 1h}}
              plain: {chip: bh1750, bus: simulated}
            """;

    @TempDir
    Path folder;

    @Test
    void measuresAnewAndExplainsTheResultOnlyToPeople() throws IOException {
        try (TestServer server = new TestServer(folder, DARK)) {
            String sensor = server.uri("coap") + "/sensors/s";
            double before = server.client().json(FLICKER).path("time").asDouble();
            CommandRun json = new CommandRun("measure " + sensor + " --json");
            assertThat(json.status()).isZero();
            assertThat(json.out()).hasLineCount(1);
            assertThat(json.err()).isEmpty();
            JsonNode result = new ObjectMapper().readTree(json.out());
            assertThat(result.path("time").asDouble()).isGreaterThan(before);
            assertThat(result.path("source").asText()).isEqualTo("i2c");
            assertThat(CommandRun.ok("measure " + sensor + "/flicker"))
                    .containsPattern("reason +dark")
                    .contains("too little light", "closer");

            CommandRun watch = new CommandRun("watch " + sensor + "/flicker --count 1");
            assertThat(watch.status()).isZero();
            assertThat(watch.out()).hasLineCount(1);
            assertThat(watch.err()).contains("note: The risk is unknown: there is too little light.");
        }
    }

    @Test
    void saysWhyItCannotMeasure() throws IOException {
        try (TestServer server = new TestServer(folder, DARK + "coap: {write: nobody}")) {
            String sensors = "measure " + server.uri("coap") + "/sensors";
            assertThat(CommandRun.failure(sensors + "/s")).contains("4.01");
            assertThat(CommandRun.failure(sensors + "/plain")).contains("does not measure flicker");
            assertThat(CommandRun.failure(sensors + "/other")).contains("4.04");
            assertThat(new CommandRun(sensors).status()).isEqualTo(CommandRun.USAGE);
        }
    }

    @Test
    void aPostMeasuresOnceHoweverOftenItIsRetransmitted() throws IOException {
        try (TestServer server = new TestServer(folder, DARK)) {
            RawClient client = server.client();
            Packet post = Packet.request(POST, FLICKER);
            assertThat(client.ask(post.body("every=5s".getBytes(StandardCharsets.UTF_8)))
                            .code())
                    .isEqualTo("4.00");
            assertThat(client.ask(post.with(Packet.ACCEPT, 40)).code()).isEqualTo("4.06");
            assertThat(client.ask(Packet.request(POST, FLICKER + "/spectrum")).code())
                    .isEqualTo("4.05");
            byte[] retransmission = client.send(post).encode();
            client.send(retransmission);
            Packet answer = client.receive();
            assertThat(answer.code()).isEqualTo("2.04");
            client.send(retransmission);
            assertThat(client.receive().text()).isEqualTo(answer.text());
            assertThat(server.client().ask(post).text()).contains("dark").isNotEqualTo(answer.text());
        }
    }
}
