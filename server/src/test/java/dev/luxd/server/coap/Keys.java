package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import dev.luxd.server.keys.KeyFileGenerator;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** A folder of keys for a server and its clients. The certificates are made by OpenSSL. */
final class Keys {
    static final String ADMIN = "the-admin's-own-secret";
    static final String PANEL = "the-panel's-own-secret";

    /** Each kind of credential, with each role. */
    static final String DTLS = """
            dtls:
              port: 0
              key: server.key
              certificate: server.pem
              clients:
                - {identity: admin, psk-file: admin.key, role: write}
                - {identity: panel, psk-hex: %s}
                - {identity: raw-writer, public-key: raw-writer.pub, role: write}
                - {identity: raw-reader, public-key: raw-reader.pub}
                - {identity: pinned-writer, certificate: pinned-writer.pem, role: write}
                - {identity: pinned-reader, certificate: pinned-reader.pem}
                - {identity: pinned-expired, certificate: pinned-expired.pem}
                - {identity: issued-writer, ca: ca.pem, role: write}
                - {identity: issued-reader, ca: ca.pem}
            """.formatted(HexFormat.of().formatHex(PANEL.getBytes(StandardCharsets.UTF_8)));

    private static final String CERTIFICATES = """
            umask 077
            request() { openssl req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "$@"; }
            # FILE NAME ISSUER DAYS [EXTENSION]
            issue() {
              request -subj /CN=$2 -keyout $1.key -addext ${5:-basicConstraints=CA:FALSE} |
                openssl x509 -req -copy_extensions copy -CA $3.pem -CAkey $3.key -days $4 -out $1.pem
            }
            for authority in ca other-ca; do request -x509 -subj /CN=ca -keyout $authority.key -out $authority.pem; done
            issue server localhost ca 1 subjectAltName=DNS:localhost,IP:127.0.0.1
            for name in pinned-writer pinned-reader issued-writer issued-reader; do issue $name $name ca 1; done
            issue pinned-expired pinned-expired ca -1
            issue pinned-twin pinned-writer ca 1
            issue expired issued-writer ca -1
            issue foreign issued-writer other-ca 1
            issue wrong-name somebody ca 1
            issue for-servers issued-writer ca 1 extendedKeyUsage=serverAuth
            issue forged issued-writer issued-reader 1
            cat issued-reader.pem >> forged.pem
            issue intermediate intermediate ca 1 basicConstraints=critical,CA:TRUE
            issue indirect issued-writer intermediate 1
            cat intermediate.pem >> indirect.pem
            """;

    private Keys() {}

    /** Writes everything that {@link #DTLS} names, and the keys of those who must be refused. */
    static void make(Path folder) throws IOException, InterruptedException {
        Program.need("openssl");
        try (Program shell = new Program(folder, Map.of(), List.of("sh", "-ec", CERTIFICATES))) {
            assertThat(shell.exitStatus()).as(shell.output()).isZero();
        }
        for (String name : List.of("raw-writer", "raw-reader", "raw-stranger")) {
            KeyFileGenerator.keyPair(folder.resolve(name + ".key"), folder.resolve(name + ".pub"));
        }
        secret(folder.resolve("admin.key"), ADMIN + "\n");
    }

    static void secret(Path file, String text) throws IOException {
        Files.setPosixFilePermissions(Files.writeString(file, text), PosixFilePermissions.fromString("rw-------"));
    }

    /** A libcoap client that shows a certificate and checks the server's. */
    static Libcoap certified(String library, String name) {
        return Libcoap.of(library).with("-c", name + ".pem", "-j", name + ".key", "-R", "ca.pem");
    }

    /** Offered a certificate, this client takes it in place of the server's raw key; -n has it accept that. */
    static Libcoap raw(String name) {
        return Libcoap.of("gnutls").with("-M", name + ".key", "-n");
    }
}
