package dev.luxd.server.access;

import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.List;

/** A DTLS client that the server knows. */
public record DtlsClient(String identity, Role role, Credential credential) {
    /** How a client proves who it is. */
    public sealed interface Credential {}

    /** A pre-shared key, in hex. */
    public record SharedKey(String hex) implements Credential {
        public static SharedKey of(byte[] key) {
            return new SharedKey(HexFormat.of().formatHex(key));
        }

        /**
         * Parses a key as people write it: with or without {@code 0x}, spaces and colons.
         *
         * @throws IllegalArgumentException if the rest is not pairs of hex digits
         */
        public static byte[] parseHex(String text) {
            return HexFormat.of().parseHex(text.replaceAll("^0[xX]|[\\s:]", ""));
        }

        public byte[] bytes() {
            return HexFormat.of().parseHex(hex);
        }

        @Override
        public String toString() {
            return "(secret)";
        }
    }

    /** A raw public key (RFC 7250). */
    public record RawKey(PublicKey key) implements Credential {}

    /** Exactly this certificate. */
    public record Pinned(X509Certificate certificate) implements Credential {}

    /** Any certificate from these authorities whose common name is the client's identity. */
    public record Issued(List<X509Certificate> authorities) implements Credential {}
}
