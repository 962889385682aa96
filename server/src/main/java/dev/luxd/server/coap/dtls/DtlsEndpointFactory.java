package dev.luxd.server.coap.dtls;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.coap.transport.CaliforniumSettings;
import dev.luxd.server.coap.transport.DuplicateDetector;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.coap.transport.EventLoopEndpoint;
import dev.luxd.server.coap.transport.PayloadBudget;
import dev.luxd.server.coap.transport.UdpSocket;
import dev.luxd.server.keys.CertifiedKeyPair;
import dev.luxd.server.resource.ServerCounters;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.scandium.config.DtlsConnectorConfig;
import org.eclipse.californium.scandium.dtls.x509.SingleCertificateProvider;

/** Creates the DTLS endpoints of one server, which share an authenticator, a handshake thread and its limit. */
public final class DtlsEndpointFactory implements AutoCloseable {
    private static final int MAX_QUEUED_HANDSHAKE_JOBS = 512;

    private final Optional<CertifiedKeyPair> key;
    private final DtlsAuthenticator authenticator;
    private final HandshakeMonitor monitor;
    private final HandshakeLimit limit;
    private final HandshakeExecutor handshakeExecutor;

    public DtlsEndpointFactory(
            Optional<CertifiedKeyPair> key, List<DtlsClient> clients, ServerCounters counters, Timebase clock) {
        this(key, clients, counters, clock, new HandshakeExecutor(MAX_QUEUED_HANDSHAKE_JOBS));
    }

    DtlsEndpointFactory(
            Optional<CertifiedKeyPair> key,
            List<DtlsClient> clients,
            ServerCounters counters,
            Timebase clock,
            HandshakeExecutor handshakeExecutor) {
        this.handshakeExecutor = handshakeExecutor;
        this.limit = new HandshakeLimit(clock);
        this.key = key;
        this.authenticator = new DtlsAuthenticator(clients, key);
        this.monitor = new HandshakeMonitor(authenticator, counters, clock);
    }

    public DtlsAuthenticator authenticator() {
        return authenticator;
    }

    public EventLoopEndpoint endpoint(UdpSocket socket, int messageSize, EventLoop loop, DuplicateDetector duplicates) {
        PayloadBudget budget = PayloadBudget.forMessageSize(messageSize, true);
        Configuration settings =
                CaliforniumSettings.dtls(messageSize, socket.address().getAddress());
        DtlsConnectorConfig.Builder config = DtlsConnectorConfig.builder(settings)
                .setAddress(socket.address())
                .setAdvancedPskStore(authenticator)
                .setApplicationLevelInfoSupplier(authenticator)
                .setSessionListener(monitor)
                .setDatagramFilter(monitor.wrongKeyFilter());
        key.ifPresent(own -> config.setAdvancedCertificateVerifier(authenticator)
                .setCertificateIdentityProvider(
                        own.chain().isEmpty()
                                ? new SingleCertificateProvider(
                                        own.pair().getPrivate(), own.pair().getPublic())
                                : new SingleCertificateProvider(
                                        own.pair().getPrivate(),
                                        own.chain().toArray(X509Certificate[]::new),
                                        authenticator.getSupportedCertificateTypes())));
        DtlsServerConnector connector = new DtlsServerConnector(config.build(), socket, loop, handshakeExecutor, limit);
        EventLoopEndpoint endpoint = new EventLoopEndpoint(
                connector,
                DtlsServerConnector.matcher(),
                settings,
                budget,
                loop,
                duplicates,
                peer -> DtlsAuthenticator.clientOf(peer.getPeerIdentity()));
        endpoint.addInterceptor(connector.addressUpdater());
        return endpoint;
    }

    @Override
    public void close() {
        handshakeExecutor.close();
    }
}
