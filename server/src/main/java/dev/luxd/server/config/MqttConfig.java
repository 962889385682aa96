package dev.luxd.server.config;

import java.nio.ByteBuffer;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * What is published over MQTT, and where.
 *
 * @param topic the levels that the server's topics begin with
 * @param every the least time between two readings on one topic
 * @param discoveryPrefix where Home Assistant looks for devices; empty for no discovery
 * @param write whether the broker's users may change settings
 */
public record MqttConfig(Broker broker, String topic, Duration every, Optional<String> discoveryPrefix, boolean write) {

    /**
     * A broker, and how to log in to it.
     *
     * @param authorities the certificates to trust; empty for Java's own list
     */
    public record Broker(
            String host,
            int port,
            boolean tls,
            List<X509Certificate> authorities,
            Optional<String> username,
            Optional<ByteBuffer> password) {

        /** Its URI, which holds no secret. */
        @Override
        public String toString() {
            return (tls ? "mqtts://" : "mqtt://") + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
        }
    }
}
