package dev.luxd.server.daemon;

import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.config.ConfigException;
import dev.luxd.server.config.DtlsClientList;
import dev.luxd.server.config.FileStamp;
import dev.luxd.server.text.Messages;
import java.nio.file.Path;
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
    public synchronized void run() {
        List<String> stamps = stamps();
        // A file that changed since the last look may be only half written.
        boolean settled = stamps.equals(lastSeen);
        lastSeen = stamps;
        if (settled && !stamps.equals(loaded)) {
            reload();
        }
    }

    synchronized void reload() {
        String configurationStamp = FileStamp.of(file);
        try {
            list = Optional.of(DtlsClientList.read(file));
        } catch (ConfigException e) {
            LOG.error("the list of DTLS clients stays as it was: {}", e.getMessage());
        }
        // The list may name other files now. Their stamps are taken before they are read, so no change is missed.
        loaded = Stream.concat(Stream.of(configurationStamp), stamps().stream().skip(1))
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
                .map(FileStamp::of)
                .toList();
    }
}
