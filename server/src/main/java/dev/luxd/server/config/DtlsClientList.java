package dev.luxd.server.config;

import dev.luxd.server.access.DtlsClient;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The DTLS clients that a configuration names, read for a running server. There may be none. */
public final class DtlsClientList {
    private final ConfigNode root;
    private final ConfigNode dtls;
    private final List<Path> files;

    private DtlsClientList(ConfigNode root) {
        this.root = root;
        this.dtls = root.unlessOff("dtls").orElseGet(root::empty);
        this.files = DtlsSection.files(dtls).toList();
    }

    /**
     * Looks at the {@code dtls} section alone, so that a mistake elsewhere does not delay the removal of a client.
     *
     * @throws ConfigException if the file is too broken to tell whom it lists
     */
    public static DtlsClientList read(Path file) {
        return new DtlsClientList(YamlReader.read(file));
    }

    /** The key files that {@link #clients} reads. */
    public Stream<Path> files() {
        return files.stream();
    }

    /** With the keys that their files hold now. A client with a mistake is reported and left out. */
    public List<DtlsClient> clients(Consumer<ConfigException> mistakes) {
        root.members().stream()
                .filter(section -> ConfigNode.canonical(section.name()).equals("dtls"))
                .skip(1)
                .forEach(second -> mistakes.accept(second.error("dtls is given twice; merge the two sections")));
        return DtlsSection.clients(dtls, mistakes);
    }
}
