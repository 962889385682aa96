package dev.luxd.server.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import dev.luxd.server.config.MqttConfig;
import dev.luxd.server.keys.KeyFileReader;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BrokerConnectionTest {
    @TempDir
    Path folder;

    /** A connection that publishes "online" each time. */
    private static final class Client implements AutoCloseable {
        final MqttThread thread = new MqttThread();
        final Outbox outbox = new Outbox(thread);
        final MqttStatus status;
        final BrokerConnection connection;

        Client(String host, int port, boolean tls, List<X509Certificate> authorities, int keepAliveSeconds) {
            MqttConfig.Broker broker =
                    new MqttConfig.Broker(host, port, tls, authorities, Optional.empty(), Optional.empty());
            status = new MqttStatus(broker);
            connection = new BrokerConnection(
                    broker, "t/status", Duration.ofSeconds(keepAliveSeconds), thread, outbox, status);
            connection.start(() -> outbox.put(Message.availability("t/status", true)));
        }

        void awaitError(String part) {
            Mosquitto.soon()
                    .untilAsserted(() -> assertThat(status.fields(0).toString()).contains(part));
        }

        @Override
        public void close() {
            connection.close();
            thread.close();
        }
    }

    @Test
    void aFrozenBrokerIsGivenUpAndNothingPilesUpForIt() throws Exception {
        try (Mosquitto broker = new Mosquitto(folder).start();
                Client client = new Client("127.0.0.1", broker.port, false, List.of(), 1)) {
            broker.awaitLast("t/status", "online");
            broker.signal("STOP");
            for (int i = 0; i < 2000; i++) {
                Message message = i % 2 == 0
                        ? Message.reading("t/als", new byte[20_000])
                        : Message.retained("t/settings", new byte[] {'1'});
                CompletableFuture.runAsync(() -> client.outbox.put(message), client.thread)
                        .join();
                assertThat(client.outbox.backlog()).isLessThanOrEqualTo(2 + Outbox.MAX_IN_FLIGHT);
            }
            client.awaitError("the broker does not answer");
            broker.forget();
            broker.signal("CONT");
            broker.awaitLast("t/status", "online");
            Mosquitto.soon().until(() -> client.outbox.backlog() == 0);
        }
    }

    @Test
    void tlsNeedsATrustedCertificateForTheHostsName() throws Exception {
        Program.need("openssl");
        Program.run(
                folder,
                ("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout broker.key -out broker.crt"
                                + " -days 2 -subj /CN=broker -addext subjectAltName=DNS:localhost")
                        .split(" "));
        List<X509Certificate> trusted = KeyFileReader.certificates(folder.resolve("broker.crt"));
        try (Mosquitto broker =
                new Mosquitto(folder).start("allow_anonymous true\ncertfile broker.crt\nkeyfile broker.key")) {
            try (Client client = new Client("127.0.0.1", broker.port, true, trusted, 30)) {
                client.awaitError("certificate is refused: No subject alternative names matching IP address");
            }
            try (Client client = new Client("localhost", broker.port, true, List.of(), 30)) {
                client.awaitError("certificate is not trusted; give its issuer as ca-file");
            }
            assertThat(broker.payloads("t/status")).isEmpty();
            try (Client client = new Client("localhost", broker.port, true, trusted, 30)) {
                broker.awaitLast("t/status", "online");
            }
        }
    }

    @Test
    void aTopicThatTheBrokerForbidsIsReported() throws Exception {
        Files.writeString(folder.resolve("acl"), "topic readwrite t/status\n");
        try (Mosquitto broker = new Mosquitto(folder).start("allow_anonymous true\nacl_file acl");
                Client client = new Client("127.0.0.1", broker.port, false, List.of(), 30)) {
            broker.awaitLast("t/status", "online");
            client.thread.execute(() -> client.outbox.put(Message.availability("other/status", true)));
            client.awaitError("cannot publish to other/status: not authorized");
        }
    }

    @Test
    void aWriteIntoABrokenConnectionIsNoErrorOfItsOwn() throws Exception {
        PrintStream console = System.err;
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        System.setErr(new PrintStream(log, true, UTF_8));
        try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
                Client client = new Client("127.0.0.1", listener.getLocalPort(), false, List.of(), 30)) {
            CompletableFuture<Void> busy = new CompletableFuture<>();
            CompletableFuture<Void> reset = new CompletableFuture<>();
            try (Socket broker = listener.accept()) {
                broker.getOutputStream().write(HexFormat.of().parseHex("2003000000"));
                StringBuilder received = new StringBuilder();
                while (!received.toString().endsWith("online")) {
                    received.append((char) broker.getInputStream().readNBytes(1)[0]);
                }
                // The thread is held, so that it writes before it can read of the reset.
                client.thread.execute(() -> {
                    busy.complete(null);
                    reset.join();
                    client.outbox.put(Message.reading("t/als", new byte[1]));
                });
                busy.join();
                broker.setSoLinger(true, 0);
            }
            reset.complete(null);
            Mosquitto.soon().until(() -> log.toString(UTF_8).contains("lost mqtt://"));
        } finally {
            System.setErr(console);
        }
        assertThat(log.toString(UTF_8)).doesNotContain("cannot publish");
    }

    @Test
    void aBrokerThatIgnoresTheSizeLimitIsLeftAtThePacketsHeader() throws Exception {
        try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
                Client client = new Client("127.0.0.1", listener.getLocalPort(), false, List.of(), 30);
                Socket broker = listener.accept()) {
            assertThat(broker.getInputStream().read()).as("CONNECT").isEqualTo(0x10);
            // A CONNACK, and the start of a PUBLISH of 256 MB.
            broker.getOutputStream().write(HexFormat.of().parseHex("2003000000" + "30ffffff7f"));
            client.awaitError("packet too large");
        }
    }
}
