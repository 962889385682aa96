package dev.luxd.server.config;

import java.net.URL;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/**
 * Where readings are pushed to.
 *
 * @param url takes InfluxDB line protocol with times in milliseconds
 * @param username present if the secret is a password and not a token
 * @param authorities trusted in place of Java's own, if there are any
 */
public record PushConfig(
        URL url, Optional<String> username, Optional<String> secret, List<X509Certificate> authorities) {

    /** The URL for messages: without its query, in which some services take a key. */
    @Override
    public String toString() {
        return url.getProtocol() + "://" + url.getAuthority() + url.getPath();
    }
}
