package dev.luxd.server.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Role;
import dev.luxd.server.keys.KeyFileReader;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The {@code dtls} section. */
final class DtlsSection {
    private static final List<String> IN_FILES = List.of("psk-file", "public-key", "certificate", "ca");
    private static final List<String> CREDENTIALS =
            List.of("psk", "psk-hex", "psk-file", "public-key", "certificate", "ca");
    /** RFC 4279 requires every implementation to accept keys of this length. */
    private static final int MAX_KEY_LENGTH = 64;
    /** A shorter key can be found by trying, from one recorded handshake. */
    private static final int SAFE_KEY_LENGTH = 12;

    private DtlsSection() {}

    static Configuration.Dtls read(ConfigNode node, CommandLineOverrides overrides, List<String> warnings) {
        List<DtlsClient> clients = clients(node, mistake -> {
            throw mistake;
        });
        if (clients.isEmpty()) {
            throw node.error("dtls trusts nobody: list its clients ('luxd keygen' makes one), or remove the section");
        }
        List<ConfigNode> entries = node.required("clients").items();
        for (int i = 0; i < clients.size(); i++) {
            warn(entries.get(i), clients.get(i), warnings);
        }
        List<X509Certificate> chain = node.get("certificate")
                .map(file -> file.load(KeyFileReader::serverCertificates))
                .orElse(List.of());
        Optional<ConfigNode> key = chain.isEmpty() ? node.get("key") : Optional.of(node.required("key"));
        return new Configuration.Dtls(
                overrides.dtlsPort().orElse(node.integer("port", 0, ConfigFile.MAX_PORT, ConfigFile.DTLS_PORT)),
                key.map(file -> file.load(path -> KeyFileReader.ownKey(path, chain))),
                clients);
    }

    /** The clients whose entries are valid. The errors of the others go to {@code mistakes}. */
    static List<DtlsClient> clients(ConfigNode node, Consumer<ConfigException> mistakes) {
        try {
            node.allowing("port", "key", "certificate", "clients");
        } catch (ConfigException e) {
            mistakes.accept(e);
        }
        List<DtlsClient> clients = new ArrayList<>();
        for (ConfigNode entry : entries(node).toList()) {
            try {
                DtlsClient client = client(entry, node);
                clients.forEach(other -> checkDistinct(entry, client, other));
                clients.add(client);
            } catch (ConfigException e) {
                mistakes.accept(e);
            }
        }
        return List.copyOf(clients);
    }

    /** The key files that the clients name, whether or not their entries are valid. */
    static Stream<Path> files(ConfigNode node) {
        return entries(node)
                .flatMap(entry -> entry.children().stream())
                .filter(member -> IN_FILES.contains(ConfigNode.canonical(member.name())))
                .mapMulti((member, files) -> {
                    try {
                        files.accept(member.path());
                    } catch (ConfigException reportedWithItsClient) {
                        // The error is reported when the client itself is read.
                    }
                });
    }

    private static void checkDistinct(ConfigNode entry, DtlsClient client, DtlsClient other) {
        boolean isKnownByKey =
                client.credential() instanceof DtlsClient.RawKey || client.credential() instanceof DtlsClient.Pinned;
        if (other.identity().equals(client.identity())) {
            throw entry.error("a second client with the identity " + Messages.quote(client.identity()));
        } else if (isKnownByKey && other.credential().equals(client.credential())) {
            throw entry.error(
                    "the same key as " + Messages.quote(other.identity()) + ": the two could not be told apart");
        }
    }

    private static Stream<ConfigNode> entries(ConfigNode node) {
        return node.get("clients").stream().flatMap(list -> list.items().stream());
    }

    private static DtlsClient client(ConfigNode entry, ConfigNode dtls) {
        List<String> keys = Stream.concat(Stream.of("identity", "role"), CREDENTIALS.stream())
                .toList();
        // With the space missing, "psk:secret" is read as a YAML key. That key must not be repeated in the message.
        for (ConfigNode member : entry.members()) {
            if (!keys.contains(ConfigNode.canonical(member.name()))) {
                throw member.error(Messages.nearest(member.name(), keys)
                        .filter(nearest -> !member.text().isEmpty())
                        .map(nearest -> "unknown key; did you mean '" + nearest + "'?")
                        .orElse("a client has only the keys " + String.join(", ", keys)
                                + "; put a space after each colon, and a psk in quotes"));
            }
        }
        entry.allowing(keys);
        List<String> given =
                CREDENTIALS.stream().filter(key -> entry.get(key).isPresent()).toList();
        if (given.size() != 1) {
            throw entry.error("a client needs exactly one of " + String.join(", ", CREDENTIALS));
        }
        return new DtlsClient(
                entry.required("identity").string(),
                entry.get("role").map(role -> role.choice(Role.class)).orElse(Role.READ),
                credential(given.get(0), entry.required(given.get(0)), dtls));
    }

    private static DtlsClient.Credential credential(String kind, ConfigNode node, ConfigNode dtls) {
        String needed = kind.equals("public-key") ? "key" : "certificate";
        if (!kind.startsWith("psk") && dtls.get(needed).isEmpty()) {
            throw node.error("a client with '" + kind + "' needs the server's own '" + needed + "' under dtls");
        }
        return switch (kind) {
            case "psk" -> shared(node, node.string().getBytes(UTF_8));
            case "psk-hex" -> shared(node, hex(node));
            case "psk-file" -> shared(node, keyFile(node));
            case "public-key" -> new DtlsClient.RawKey(node.load(KeyFileReader::publicKey));
            case "certificate" -> new DtlsClient.Pinned(node.load(KeyFileReader::clientCertificate));
            default -> new DtlsClient.Issued(node.load(KeyFileReader::certificates));
        };
    }

    /** The name of a file that is not there is not repeated: it may be the key itself, written in the wrong place. */
    private static byte[] keyFile(ConfigNode node) {
        if (Files.notExists(node.path())) {
            throw node.error("psk-file names no file that exists; a relative path starts in "
                    + node.file().toAbsolutePath().getParent());
        }
        return node.load(KeyFileReader::sharedKey);
    }

    private static byte[] hex(ConfigNode node) {
        try {
            return DtlsClient.SharedKey.parseHex(node.string());
        } catch (IllegalArgumentException e) {
            throw node.error("psk-hex takes pairs of hex digits");
        }
    }

    private static DtlsClient.SharedKey shared(ConfigNode node, byte[] key) {
        if (key.length == 0 || key.length > MAX_KEY_LENGTH) {
            throw node.error("a pre-shared key has 1 to " + MAX_KEY_LENGTH + " bytes; 'luxd keygen' makes one");
        }
        return DtlsClient.SharedKey.of(key);
    }

    private static void warn(ConfigNode entry, DtlsClient client, List<String> warnings) {
        if (client.credential() instanceof DtlsClient.SharedKey key && key.bytes().length < SAFE_KEY_LENGTH) {
            warnings.add(entry.where() + ": the key of " + Messages.quote(client.identity())
                    + " is short enough to guess; 'luxd keygen' makes a safe one");
        }
        try {
            if (entry.get("psk").or(() -> entry.get("psk-hex")).isPresent()
                    && Files.getPosixFilePermissions(entry.file()).contains(PosixFilePermission.OTHERS_READ)) {
                warnings.add(entry.where() + ": every user can read this key; use psk-file, or run: chmod o-r "
                        + entry.file());
            }
        } catch (IOException e) {
            throw entry.error("cannot tell who may read this file: " + Messages.why(e));
        }
    }
}
