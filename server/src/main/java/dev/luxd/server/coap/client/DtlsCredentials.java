package dev.luxd.server.coap.client;

import dev.luxd.server.access.DtlsClient;
import java.security.KeyPair;
import java.security.PublicKey;

/** The keys with which a DTLS client and its server authenticate each other. */
public sealed interface DtlsCredentials {
    /** A pre-shared key and the identity under which the server knows it. */
    record PreSharedKey(String identity, DtlsClient.SharedKey key) implements DtlsCredentials {}

    /** Raw public keys (RFC 7250). */
    record RawPublicKeys(KeyPair clientKeys, PublicKey serverKey) implements DtlsCredentials {}
}
