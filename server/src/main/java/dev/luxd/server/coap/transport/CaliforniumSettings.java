package dev.luxd.server.coap.transport;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.core.config.CoapConfig;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.scandium.config.DtlsConfig;

/** Californium's settings for a small board. They are built in memory, since its defaults write a properties file. */
public final class CaliforniumSettings {
    /** The IP and UDP headers, which Scandium counts in its MTU. */
    private static final int V4_HEADERS = 28;

    private static final int V6_HEADERS = 48;

    private CaliforniumSettings() {}

    /**
     * Loads the configuration classes. Synchronized with {@link #coap}, since two threads that initialize these
     * classes in different orders could deadlock.
     */
    public static synchronized void preload() {
        CoapConfig.register();
        DtlsConfig.register();
    }

    public static synchronized Configuration coap() {
        CoapConfig.register();
        return Configuration.createStandardWithoutFile()
                // luxd handles blocks itself. This turns Californium's handling off, and its sweeps all but off.
                .set(CoapConfig.MAX_RESOURCE_BODY_SIZE, 0)
                .set(CoapConfig.BLOCKWISE_STATUS_INTERVAL, 1, TimeUnit.DAYS)
                .set(CoapConfig.MAX_ACTIVE_PEERS, 16)
                .set(CoapConfig.MAX_SERVER_OBSERVES, 0)
                .set(CoapConfig.MULTICAST_BASE_MID, 0)
                .set(CoapConfig.LEISURE, 2, TimeUnit.SECONDS);
    }

    public static Configuration dtls(int messageSize, InetAddress address) {
        DtlsConfig.register();
        return coap().set(DtlsConfig.DTLS_ROLE, DtlsConfig.DtlsRole.SERVER_ONLY)
                .set(DtlsConfig.DTLS_CONNECTION_ID_LENGTH, 6)
                // Without session resumption, a removed client cannot reconnect by resuming an old session.
                .set(DtlsConfig.DTLS_SERVER_USE_SESSION_ID, false)
                .set(DtlsConfig.DTLS_MAX_CONNECTIONS, 2048)
                // Idle connections are evicted only when the store is full. A live observer is never idle this long.
                .set(DtlsConfig.DTLS_STALE_CONNECTION_THRESHOLD, 150, TimeUnit.SECONDS)
                .set(DtlsConfig.DTLS_MAX_PENDING_INBOUND_JOBS, 512)
                .set(DtlsConfig.DTLS_MAX_PENDING_OUTBOUND_JOBS, 512)
                .set(DtlsConfig.DTLS_RECEIVER_THREAD_COUNT, 0)
                .set(DtlsConfig.DTLS_MAX_RETRANSMISSIONS, 6)
                .set(DtlsConfig.DTLS_RETRANSMISSION_TIMEOUT, 1, TimeUnit.SECONDS)
                .set(
                        DtlsConfig.DTLS_MAX_TRANSMISSION_UNIT,
                        messageSize + (address instanceof Inet4Address ? V4_HEADERS : V6_HEADERS));
    }
}
