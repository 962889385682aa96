package dev.luxd.server.coap.client;

import dev.luxd.server.access.DtlsClient;
import java.security.KeyPair;
import java.security.PublicKey;

/** How a DTLS client proves who it is, and knows its server. */
public sealed interface DtlsCredentials {
    /** A pre-shared key, which does both. */
    record Shared(String identity, DtlsClient.SharedKey key) implements DtlsCredentials {}

    /** Raw public keys (RFC 7250). */
    record Raw(KeyPair own, PublicKey server) implements DtlsCredentials {}
}
