package dev.luxd.server;

import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.daemon.Daemon;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** A whole server in the test's own JVM, on free loopback ports. */
public final class TestServer implements AutoCloseable {
    /** One quick simulated VD6283 called {@code s}, in steady light. */
    public static final String ONE_SENSOR = """
            name: lab
            sensors:
              s: {chip: vd6283, bus: simulated, interval: 50ms, flicker: off}
            simulation: {modulation: 0}
            """;

    private final Daemon daemon;
    private final List<RawClient> clients = new ArrayList<>();

    /** Writes {@code luxd.yaml} into the folder, and keeps the state in {@code state} beside it. */
    public TestServer(Path folder, String yaml) throws IOException {
        Path file = Files.writeString(folder.resolve("luxd.yaml"), yaml);
        CommandLineOverrides free = new CommandLineOverrides(
                yaml.contains("port: off") ? OptionalInt.empty() : OptionalInt.of(0),
                yaml.contains("dtls:") ? OptionalInt.of(0) : OptionalInt.empty(),
                yaml.contains("web:") ? OptionalInt.of(0) : OptionalInt.empty(),
                Optional.of(folder.resolve("state")));
        daemon = Daemon.start(ConfigFile.read(file, free), Optional.of(file));
    }

    /** The first bound URI of a scheme, with no path. */
    public URI uri(String scheme) {
        return daemon.uris().stream()
                .filter(uri -> uri.getScheme().equals(scheme))
                .findFirst()
                .orElseThrow();
    }

    public InetSocketAddress address(String scheme) {
        URI uri = uri(scheme);
        return new InetSocketAddress(uri.getHost(), uri.getPort());
    }

    /** A new client, which is closed with the server. */
    public RawClient client() throws IOException {
        RawClient client = new RawClient(address("coap"));
        clients.add(client);
        return client;
    }

    @Override
    public void close() {
        clients.forEach(RawClient::close);
        daemon.close();
    }
}
