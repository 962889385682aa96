package dev.luxd.server.coap;

import dev.luxd.server.Threads;
import dev.luxd.server.access.Client;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.OwnKey;
import dev.luxd.server.resource.Counters;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.scandium.config.DtlsConnectorConfig;
import org.eclipse.californium.scandium.dtls.x509.SingleCertificateProvider;

/** What the DTLS endpoints of one server share. */
final class Dtls implements AutoCloseable {
    private final Optional<OwnKey> key;
    private final Trust trust;
    private final Handshakes handshakes;
    private final ExecutorService handshaker = Executors.newSingleThreadExecutor(Threads.named("dtls-handshake"));

    Dtls(Optional<OwnKey> key, List<Client> clients, Counters counters) {
        this.key = key;
        this.trust = new Trust(clients, key);
        this.handshakes = new Handshakes(trust, counters);
    }

    Trust trust() {
        return trust;
    }

    LoopEndpoint endpoint(Socket socket, Limits limits, int messageSize, EventLoop loop, Duplicates duplicates) {
        Room room = Room.in(messageSize, true);
        Configuration tuning =
                Tuning.dtls(room, limits, messageSize, socket.address().getAddress());
        DtlsConnectorConfig.Builder config = DtlsConnectorConfig.builder(tuning)
                .setAddress(socket.address())
                .setAdvancedPskStore(trust)
                .setApplicationLevelInfoSupplier(trust)
                .setSessionListener(handshakes)
                .setDatagramFilter(handshakes.wrongKeyFilter());
        key.ifPresent(own -> config.setAdvancedCertificateVerifier(trust)
                .setCertificateIdentityProvider(
                        own.chain().isEmpty()
                                ? new SingleCertificateProvider(
                                        own.pair().getPrivate(), own.pair().getPublic())
                                : new SingleCertificateProvider(
                                        own.pair().getPrivate(),
                                        own.chain().toArray(X509Certificate[]::new),
                                        trust.getSupportedCertificateTypes())));
        SecureConnector connector = new SecureConnector(config.build(), socket, loop, handshaker);
        LoopEndpoint endpoint = new LoopEndpoint(connector, SecureConnector.matcher(), tuning, room, loop, duplicates);
        endpoint.addInterceptor(connector.follower());
        return endpoint;
    }

    @Override
    public void close() {
        handshaker.shutdown();
    }
}
