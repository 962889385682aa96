package dev.luxd.server.keys;

import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.util.List;

/**
 * A key pair that proves who its holder is.
 *
 * @param chain its certificate and that certificate's issuers; empty for a raw public key alone
 */
public record CertifiedKeyPair(KeyPair pair, List<X509Certificate> chain) {}
