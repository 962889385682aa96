package dev.luxd.server.daemon;

import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.config.ConfigException;
import dev.luxd.server.config.DtlsClientList;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the DTLS clients again when the configuration, or a key file that it names, has changed. A client whose entry or
 * key file is invalid is left out and the others are loaded, so that an error cannot keep a removed key in force.
 */
final class DtlsClientReloader implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger("dtls");

    private final Path file;
    private final Consumer<List<DtlsClient>> receiver;
    private List<DtlsClient> clients;
    private Optional<DtlsClientList> list = Optional.empty();
    private List<String> loaded = List.of();
    private List<String> lastSeen = List.of();

    DtlsClientReloader(Path file, List<DtlsClient> clients, Consumer<List<DtlsClient>> receiver) {
        this.file = file;
        this.clients = clients;
        this.receiver = receiver;
    }

    @Override
    public void run() {
        List<String> stamps = stamps();
        // A file that changed since the last look may be only half written.
        boolean settled = stamps.equals(lastSeen);
        lastSeen = stamps;
        if (!settled || stamps.equals(loaded)) {
            return;
        }
        try {
            list = Optional.of(DtlsClientList.read(file));
        } catch (ConfigException e) {
            LOG.error("the list of DTLS clients stays as it was: {}", e.getMessage());
        }
        // The list may name other files now. Their stamps are taken before they are read, so no change is missed.
        loaded = Stream.concat(stamps.stream().limit(1), stamps().stream().skip(1))
                .toList();
        list.map(named -> named.clients(mistake -> LOG.error("left out: {}", mistake.getMessage())))
                .filter(current -> !current.equals(clients))
                .ifPresent(this::apply);
    }

    private void apply(List<DtlsClient> current) {
        clients = current;
        receiver.accept(current);
        LOG.info(
                "DTLS clients now: {}",
                current.stream()
                        .map(client -> Messages.quote(client.identity()))
                        .toList());
    }

    /** A fingerprint of each watched file, the configuration first. */
    private List<String> stamps() {
        return Stream.concat(Stream.of(file), list.stream().flatMap(DtlsClientList::files))
                .map(DtlsClientReloader::stamp)
                .toList();
    }

    private static String stamp(Path path) {
        try {
            BasicFileAttributes seen = Files.readAttributes(path, BasicFileAttributes.class);
            return seen.fileKey() + " " + seen.lastModifiedTime() + " " + seen.size() + " "
                    + Files.getPosixFilePermissions(path);
        } catch (IOException e) {
            return Messages.why(e);
        }
    }
}
