package dev.luxd.server.daemon;

import dev.luxd.server.Words;
import dev.luxd.server.access.Client;
import dev.luxd.server.config.ConfigException;
import dev.luxd.server.config.ConfigFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the DTLS clients again when the configuration, or a key file that it names, has changed. */
final class ClientWatcher implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger("dtls");

    private final Path file;
    private final Consumer<List<Client>> receiver;
    private List<Client> clients;
    private List<Path> watched;
    private List<String> loaded = List.of();
    private List<String> lastSeen = List.of();

    ClientWatcher(Path file, List<Client> clients, Consumer<List<Client>> receiver) {
        this.file = file;
        this.clients = clients;
        this.receiver = receiver;
        this.watched = List.of(file);
    }

    @Override
    public void run() {
        List<String> stamps = watched.stream().map(ClientWatcher::stamp).toList();
        // A file that changed since the last look may be only half written.
        boolean settled = stamps.equals(lastSeen);
        lastSeen = stamps;
        if (!settled || stamps.equals(loaded)) {
            return;
        }
        loaded = stamps;
        try {
            watched = ConfigFile.clientFiles(file);
            List<Client> current = ConfigFile.clients(file);
            if (!current.equals(clients)) {
                clients = current;
                receiver.accept(current);
                LOG.info(
                        "DTLS clients now: {}",
                        current.stream()
                                .map(client -> Words.quote(client.identity()))
                                .toList());
            }
        } catch (ConfigException e) {
            LOG.error("the DTLS clients stay as they were: {}", e.getMessage());
        }
    }

    private static String stamp(Path path) {
        try {
            BasicFileAttributes seen = Files.readAttributes(path, BasicFileAttributes.class);
            return seen.fileKey() + " " + seen.lastModifiedTime() + " " + seen.size() + " "
                    + Files.getPosixFilePermissions(path);
        } catch (IOException e) {
            return Words.why(e);
        }
    }
}
