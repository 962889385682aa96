package dev.luxd.server.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.Words;
import dev.luxd.server.access.Client;
import dev.luxd.server.access.Role;
import dev.luxd.server.coap.keys.KeyFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The {@code dtls} section. */
final class DtlsSection {
    private static final List<String> IN_FILES = List.of("psk-file", "public-key", "certificate", "ca");
    private static final List<String> CREDENTIALS =
            List.of("psk", "psk-hex", "psk-file", "public-key", "certificate", "ca");
    /** RFC 4279 has every implementation take keys this long. */
    private static final int LONGEST_KEY = 64;
    /** A shorter key can be found by trying, from one recorded handshake. */
    private static final int SAFE_KEY = 12;

    private DtlsSection() {}

    static Configuration.Dtls read(Node node, Overrides overrides, List<String> warnings) {
        List<Client> clients = clients(node);
        if (clients.isEmpty()) {
            throw node.error("dtls trusts nobody: list its clients ('luxd keygen' makes one), or remove the section");
        }
        List<Node> entries = node.required("clients").items();
        for (int i = 0; i < clients.size(); i++) {
            warn(entries.get(i), clients.get(i), warnings);
        }
        List<X509Certificate> chain = node.get("certificate")
                .map(file -> file.load(KeyFiles::serverCertificates))
                .orElse(List.of());
        Optional<Node> key = chain.isEmpty() ? node.get("key") : Optional.of(node.required("key"));
        return new Configuration.Dtls(
                overrides.dtlsPort().orElse(node.integer("port", 0, ConfigFile.LAST_PORT, ConfigFile.DTLS_PORT)),
                key.map(file -> file.load(path -> KeyFiles.ownKey(path, chain))),
                clients);
    }

    static List<Client> clients(Node node) {
        return clients(node, mistake -> {
            throw mistake;
        });
    }

    /** The clients whose entries are sound. */
    static List<Client> clients(Node node, Consumer<ConfigException> mistakes) {
        try {
            node.allowing("port", "key", "certificate", "clients");
        } catch (ConfigException e) {
            mistakes.accept(e);
        }
        List<Client> clients = new ArrayList<>();
        for (Node entry : entries(node).toList()) {
            try {
                Client client = client(entry, node);
                clients.forEach(other -> checkDistinct(entry, client, other));
                clients.add(client);
            } catch (ConfigException e) {
                mistakes.accept(e);
            }
        }
        return List.copyOf(clients);
    }

    /** The key files that the clients name, whether or not their entries are sound. */
    static Stream<Path> files(Node node) {
        return entries(node)
                .flatMap(entry -> entry.children().stream())
                .filter(member -> IN_FILES.contains(Node.canonical(member.name())))
                .mapMulti((member, files) -> {
                    try {
                        files.accept(member.path());
                    } catch (ConfigException reportedWithItsClient) {
                        // What is no path names no file.
                    }
                });
    }

    private static void checkDistinct(Node entry, Client client, Client other) {
        if (other.identity().equals(client.identity())) {
            throw entry.error("a second client with the identity " + Words.quote(client.identity()));
        } else if (other.credential().equals(client.credential())
                && (client.credential() instanceof Client.RawKey || client.credential() instanceof Client.Pinned)) {
            throw entry.error("the same key as " + Words.quote(other.identity()) + ": the two could not be told apart");
        }
    }

    private static Stream<Node> entries(Node node) {
        return node.get("clients").stream().flatMap(list -> list.items().stream());
    }

    private static Client client(Node entry, Node dtls) {
        List<String> keys = Stream.concat(Stream.of("identity", "role"), CREDENTIALS.stream())
                .toList();
        // A slip such as "psk:secret" turns the secret into a key, which must not be repeated in the message.
        for (Node member : entry.members()) {
            if (!keys.contains(Node.canonical(member.name()))) {
                throw member.error(Words.nearest(member.name(), keys)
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
        return new Client(
                entry.required("identity").string(),
                entry.get("role").map(role -> role.choice(Role.class)).orElse(Role.READ),
                credential(given.get(0), entry.required(given.get(0)), dtls));
    }

    private static Client.Credential credential(String kind, Node node, Node dtls) {
        String needed = kind.equals("public-key") ? "key" : "certificate";
        if (!kind.startsWith("psk") && dtls.get(needed).isEmpty()) {
            throw node.error("a client with '" + kind + "' needs the server's own '" + needed + "' under dtls");
        }
        return switch (kind) {
            case "psk" -> shared(node, node.string().getBytes(UTF_8));
            case "psk-hex" -> shared(node, hex(node));
            case "psk-file" -> shared(node, keyFile(node));
            case "public-key" -> new Client.RawKey(node.load(KeyFiles::publicKey));
            case "certificate" -> new Client.Pinned(node.load(KeyFiles::clientCertificate));
            default -> new Client.Issued(node.load(KeyFiles::certificates));
        };
    }

    /** The name of a file that is not there is not repeated: it may be the key itself, written in the wrong place. */
    private static byte[] keyFile(Node node) {
        if (Files.notExists(node.path())) {
            throw node.error("psk-file names no file that exists; a relative path starts in "
                    + node.file().toAbsolutePath().getParent());
        }
        return node.load(KeyFiles::sharedKey);
    }

    private static byte[] hex(Node node) {
        String digits = node.string().replaceFirst("^0[xX]", "").replaceAll("[\\s:]", "");
        if (digits.length() % 2 != 0 || !digits.chars().allMatch(HexFormat::isHexDigit)) {
            throw node.error("psk-hex takes pairs of hex digits");
        }
        return HexFormat.of().parseHex(digits);
    }

    private static Client.SharedKey shared(Node node, byte[] key) {
        if (key.length == 0 || key.length > LONGEST_KEY) {
            throw node.error("a pre-shared key has 1 to " + LONGEST_KEY + " bytes; 'luxd keygen' makes one");
        }
        return Client.SharedKey.of(key);
    }

    private static void warn(Node entry, Client client, List<String> warnings) {
        if (client.credential() instanceof Client.SharedKey key && key.bytes().length < SAFE_KEY) {
            warnings.add(entry.where() + ": the key of " + Words.quote(client.identity())
                    + " is short enough to guess; 'luxd keygen' makes a safe one");
        }
        try {
            if (entry.get("psk").or(() -> entry.get("psk-hex")).isPresent()
                    && Files.getPosixFilePermissions(entry.file()).contains(PosixFilePermission.OTHERS_READ)) {
                warnings.add(entry.where() + ": every user can read this key; use psk-file, or run: chmod o-r "
                        + entry.file());
            }
        } catch (IOException e) {
            throw entry.error("cannot tell who may read this file: " + Words.why(e));
        }
    }
}
