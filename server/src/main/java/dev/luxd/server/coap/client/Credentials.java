package dev.luxd.server.coap.client;

import dev.luxd.server.access.Client;
import java.security.KeyPair;
import java.security.PublicKey;

/** How a DTLS client proves who it is, and knows its server. */
public sealed interface Credentials {
    /** A pre-shared key, which does both. */
    record Shared(String identity, Client.SharedKey key) implements Credentials {}

    /** Raw public keys (RFC 7250). */
    record Raw(KeyPair own, PublicKey server) implements Credentials {}
}
