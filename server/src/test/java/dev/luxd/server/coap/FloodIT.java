package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Rubbish leaves the server answering and its log short. */
class FloodIT {
    private static final int DATAGRAMS = 100_000;
    /** Few enough for the smallest socket buffer, so that the server reads every one. */
    private static final int BURST = 100;

    private final Random random = new Random(1);

    @Test
    void survivesMalformedDatagramsAndFailedHandshakes(@TempDir Path folder) throws Exception {
        try (Program server = Jar.serve(folder, TestServer.ONE_SENSOR + "coap: {write: nobody}\n" + Jar.ONE_KEY);
                RawClient plain = server.client();
                RawClient plainNoise = server.client();
                RawClient secureNoise = new RawClient(Jar.dtls(server));
                Relay relay = new Relay(Jar.dtls(server));
                SecureClient secure = SecureClient.shared(relay.address(), "admin", Keys.ADMIN)) {
            secure.ask(Packet.get("/status"));
            List<byte[]> records = relay.fromClient();
            List<byte[]> requests = Stream.of(
                            Packet.get("/.well-known/core?rt=core*").with(Packet.BLOCK2, 0x12),
                            Packet.observe("/sensors/s/als?c.gt=5").with(Packet.ACCEPT, 50),
                            Packet.request(5, "/sensors/s/als")
                                    .with(Packet.FORMAT, 320)
                                    .body("[{\"n\":\"cct\"}]".getBytes(StandardCharsets.UTF_8)),
                            Packet.put("/sensors/s/exposure", "sixteen bytes...")
                                    .with(Packet.BLOCK1, 8),
                            Packet.put("/sensors/s/exposure", "more than its block holds")
                                    .with(Packet.BLOCK1, 8))
                    .map(request -> request.token("noise").encode())
                    .toList();
            String before = server.output();

            for (int sent = 0; sent < DATAGRAMS; sent += BURST) {
                for (int i = 0; i < BURST; i++) {
                    plainNoise.send(damaged(requests));
                    secureNoise.send(damaged(records));
                }
                assertThat(plain.ask(Packet.get("/status")).code()).isEqualTo("2.05");
                assertThat(secure.ask(Packet.get("/status")).code()).isEqualTo("2.05");
            }
            assertThat(server.output()
                            .substring(before.length())
                            .lines()
                            .filter(line -> !line.startsWith("settings are")))
                    .isEmpty();

            for (int failed = 1; failed <= 15; failed++) {
                int wanted = failed;
                try (SecureClient guesser = SecureClient.shared(Jar.dtls(server), "admin", "guess " + failed)) {
                    guesser.tell(Packet.get("/status"));
                    await().pollInterval(Duration.ofMillis(10))
                            .until(() -> plain.json("/status")
                                            .path("failed_handshakes")
                                            .asInt()
                                    == wanted);
                }
            }
            assertThat(server.output().lines().filter(line -> line.contains("has the wrong key")))
                    .hasSize(10);
        }
    }

    /** Random bytes, or a real datagram that is cut short or has some bytes changed. */
    private byte[] damaged(List<byte[]> samples) {
        byte[] sample = samples.get(random.nextInt(samples.size()));
        int way = random.nextInt(4);
        byte[] datagram = Arrays.copyOf(
                sample, way == 0 ? random.nextInt(300) : way == 1 ? random.nextInt(sample.length) : sample.length);
        if (way == 0) {
            random.nextBytes(datagram);
        } else if (way > 1) {
            random.ints(1 + random.nextInt(4), 0, datagram.length)
                    .forEach(at -> datagram[at] ^= (byte) (1 + random.nextInt(255)));
        }
        return datagram;
    }
}
