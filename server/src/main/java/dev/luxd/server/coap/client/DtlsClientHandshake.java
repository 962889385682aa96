package dev.luxd.server.coap.client;

import dev.luxd.server.text.Messages;
import java.net.DatagramPacket;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.elements.Connector;
import org.eclipse.californium.elements.auth.RawPublicKeyIdentity;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.scandium.DTLSConnector;
import org.eclipse.californium.scandium.DtlsDatagramFilter;
import org.eclipse.californium.scandium.config.DtlsConfig;
import org.eclipse.californium.scandium.config.DtlsConnectorConfig;
import org.eclipse.californium.scandium.dtls.HandshakeException;
import org.eclipse.californium.scandium.dtls.pskstore.AdvancedSinglePskStore;
import org.eclipse.californium.scandium.dtls.x509.SingleCertificateProvider;
import org.eclipse.californium.scandium.dtls.x509.StaticNewAdvancedCertificateVerifier;

/** Configures the client's DTLS connector, and explains a failed handshake to the user. */
final class DtlsClientHandshake {
    private final DtlsCredentials credentials;
    private volatile boolean serverResponded;

    DtlsClientHandshake(DtlsCredentials credentials) {
        this.credentials = credentials;
    }

    Connector connector(Configuration configuration, InetSocketAddress local) {
        DtlsConnectorConfig.Builder config = DtlsConnectorConfig.builder(configuration)
                .set(DtlsConfig.DTLS_ROLE, DtlsConfig.DtlsRole.CLIENT_ONLY)
                // Offer Connection ID support, so that the session survives when a NAT changes the client's port.
                .set(DtlsConfig.DTLS_CONNECTION_ID_LENGTH, 0)
                .set(DtlsConfig.DTLS_MAX_CONNECTIONS, 1)
                .set(DtlsConfig.DTLS_RECEIVER_THREAD_COUNT, 1)
                .set(DtlsConfig.DTLS_CONNECTOR_THREAD_COUNT, 1)
                .set(DtlsConfig.DTLS_RETRANSMISSION_TIMEOUT, 1, TimeUnit.SECONDS)
                .set(DtlsConfig.DTLS_MAX_RETRANSMISSIONS, 10)
                .setAddress(local)
                .setDatagramFilter(new DtlsDatagramFilter() {
                    @Override
                    public boolean onReceiving(DatagramPacket packet) {
                        serverResponded = true;
                        return super.onReceiving(packet);
                    }
                });
        if (credentials instanceof DtlsCredentials.PreSharedKey shared) {
            config.setAdvancedPskStore(
                    new AdvancedSinglePskStore(shared.identity(), shared.key().bytes()));
        } else if (credentials instanceof DtlsCredentials.RawPublicKeys raw) {
            config.setCertificateIdentityProvider(new SingleCertificateProvider(
                            raw.clientKeys().getPrivate(), raw.clientKeys().getPublic()))
                    .setAdvancedCertificateVerifier(StaticNewAdvancedCertificateVerifier.builder()
                            .setTrustedRPKs(new RawPublicKeyIdentity(raw.serverKey()))
                            .build());
        }
        return new DTLSConnector(config.build());
    }

    /** Whether any datagram has arrived from the server. */
    boolean hasServerResponded() {
        return serverResponded;
    }

    /** A wrong pre-shared key causes a timeout, because the server silently drops a flight that it cannot decrypt. */
    String explainTimeout() {
        return credentials instanceof DtlsCredentials.PreSharedKey shared
                ? "the key or the identity " + Messages.quote(shared.identity()) + " is probably wrong"
                : "it probably does not know this key";
    }

    String explainFailure(Throwable failure) {
        if (failure instanceof HandshakeException refused) {
            String alert = refused.getAlert().getDescription().getDescription();
            boolean alertCameFromServer = Messages.why(refused).startsWith("Received");
            if (alertCameFromServer) {
                return "the server does not accept this key (" + alert + ")";
            }
            if (credentials instanceof DtlsCredentials.RawPublicKeys && alert.contains("certificate")) {
                return "the server's public key is not the expected one";
            }
        }
        return Messages.why(failure);
    }
}
