package dev.luxd.server.coap.client;

import dev.luxd.server.access.DtlsClient;
import java.security.KeyPair;
import java.security.PublicKey;

/** How a DTLS client proves who it is, and knows its server. */
public sealed interface DtlsCredentials {
    /** A pre-shared key, which does both. */
    record PreSharedKey(String identity, DtlsClient.SharedKey key) implements DtlsCredentials {}

    /** Raw public keys (RFC 7250). */
    record RawPublicKeys(KeyPair clientKeys, PublicKey serverKey) implements DtlsCredentials {}
}
