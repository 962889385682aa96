package dev.luxd.server.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Program;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.awaitility.core.ConditionFactory;

/** A real broker on a free loopback port, and mosquitto's own clients to watch and to publish with. */
final class Mosquitto implements AutoCloseable {
    /** A message, with the retain flag as its sender set it. */
    record Seen(boolean retained, int qos, String topic, String payload) {}

    final int port;
    private final Path folder;
    private final int clientsPort;
    private Program broker;
    private Program subscriber;
    private int skipped;

    /** Only chooses the ports. */
    Mosquitto(Path folder) throws IOException {
        Program.need("mosquitto");
        Program.need("mosquitto_sub");
        this.folder = folder;
        InetAddress loopback = InetAddress.getByName("127.0.0.1");
        try (ServerSocket first = new ServerSocket(0, 1, loopback);
                ServerSocket second = new ServerSocket(0, 1, loopback)) {
            port = first.getLocalPort();
            clientsPort = second.getLocalPort();
        }
    }

    static ConditionFactory soon() {
        return await().pollInterval(Duration.ofMillis(20)).atMost(Duration.ofSeconds(60));
    }

    String uri() {
        return "mqtt://127.0.0.1:" + port;
    }

    Mosquitto start() throws Exception {
        return start("allow_anonymous true");
    }

    /** Starts with no retained messages. The rules apply to luxd's port; the test's clients have an open one. */
    Mosquitto start(String rules) throws Exception {
        close();
        Files.writeString(folder.resolve("mosquitto.conf"), """
                user %s
                per_listener_settings true
                listener %d 127.0.0.1
                allow_anonymous true
                listener %d 127.0.0.1
                %s
                """.formatted(
                        System.getProperty("user.name"), clientsPort, port, rules));
        broker = new Program(
                folder, Map.of(), List.of("sh", "-c", "PATH=$PATH:/usr/sbin; exec mosquitto -c mosquitto.conf"));
        broker.awaitOutput("running");
        subscriber = new Program(
                folder,
                Map.of(),
                client("mosquitto_sub", "-t", "#", "-q", "1", "--retain-as-published", "-F", "%r %q %t %p"));
        publish("test/ready", "yes", "-r");
        subscriber.awaitOutput("test/ready");
        skipped = 0;
        return this;
    }

    String log() throws IOException {
        return broker.output();
    }

    /** Sends the broker a signal, such as STOP. */
    void signal(String name) throws Exception {
        assertThat(Program.run(folder, "sh", "-c", "kill -" + name + " " + broker.pid()))
                .isEmpty();
    }

    void publish(String topic, String payload, String... options) throws Exception {
        List<String> command = client("mosquitto_pub", "-q", "1", "-t", topic, "-m", payload);
        command.addAll(List.of(options));
        assertThat(Program.run(folder, command.toArray(String[]::new))).isEmpty();
    }

    /** What was published since the start, or since {@link #forget}. */
    List<Seen> messages() throws IOException {
        String output = subscriber.output();
        return output.substring(0, output.lastIndexOf('\n') + 1)
                .lines()
                .skip(skipped)
                .map(line -> line.split(" ", 4))
                .map(parts -> new Seen(parts[0].equals("1"), Integer.parseInt(parts[1]), parts[2], parts[3]))
                .toList();
    }

    /** The payloads on the topics that match a regular expression. */
    List<String> payloads(String topics) throws IOException {
        return messages().stream()
                .filter(message -> message.topic().matches(topics))
                .map(Seen::payload)
                .toList();
    }

    void forget() throws IOException {
        skipped += messages().size();
    }

    /** Waits for the newest payload on these topics to be as wanted, and gives it. */
    String awaitLast(String topics, Predicate<String> wanted) {
        List<String> all = soon().alias(topics)
                .until(() -> payloads(topics), some -> !some.isEmpty() && wanted.test(some.get(some.size() - 1)));
        return all.get(all.size() - 1);
    }

    String awaitLast(String topics, String part) {
        return awaitLast(topics, payload -> payload.contains(part));
    }

    private List<String> client(String program, String... arguments) {
        List<String> command = new ArrayList<>(List.of(program, "-V", "5", "-h", "127.0.0.1", "-p", "" + clientsPort));
        command.addAll(List.of(arguments));
        return command;
    }

    /** Kills the broker. */
    @Override
    public void close() throws InterruptedException {
        if (subscriber != null) {
            subscriber.close();
        }
        if (broker != null) {
            broker.close();
        }
    }
}
