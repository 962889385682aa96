package dev.luxd.server.coap;

import dev.luxd.server.Packet;
import dev.luxd.server.keys.CertifiedKeyPair;
import dev.luxd.server.keys.KeyFileReader;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.elements.AddressEndpointContext;
import org.eclipse.californium.elements.RawData;
import org.eclipse.californium.elements.auth.RawPublicKeyIdentity;
import org.eclipse.californium.elements.config.BasicDefinition;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.scandium.DTLSConnector;
import org.eclipse.californium.scandium.config.DtlsConfig;
import org.eclipse.californium.scandium.config.DtlsConnectorConfig;
import org.eclipse.californium.scandium.dtls.AlertMessage;
import org.eclipse.californium.scandium.dtls.cipher.CipherSuite;
import org.eclipse.californium.scandium.dtls.pskstore.AdvancedSinglePskStore;
import org.eclipse.californium.scandium.dtls.x509.SingleCertificateProvider;
import org.eclipse.californium.scandium.dtls.x509.StaticNewAdvancedCertificateVerifier;

/** Raw CoAP messages over Scandium, for what libcoap's clients cannot do: a chosen suite, and connection ids. */
final class SecureClient implements AutoCloseable {
    private final DTLSConnector connector;
    private final InetSocketAddress server;
    private final BlockingQueue<Packet> answers = new LinkedBlockingQueue<>();
    private final BlockingQueue<Packet> notifications = new LinkedBlockingQueue<>();
    private final CompletableFuture<AlertMessage> alert = new CompletableFuture<>();
    private int nextId = 1;

    private SecureClient(InetSocketAddress server, DtlsConnectorConfig.Builder config) throws IOException {
        this.server = server;
        connector = new DTLSConnector(config.build());
        connector.setAlertHandler((peer, received) -> alert.complete(received));
        connector.setRawDataReceiver(data -> {
            Packet packet = Packet.decode(data.getBytes());
            if (packet.type() == Packet.CON) {
                send(packet.reply(Packet.ACK));
            }
            (packet.type() == Packet.ACK ? answers : notifications).add(packet);
        });
        connector.start();
    }

    static SecureClient shared(InetSocketAddress server, String identity, String key) throws IOException {
        return new SecureClient(
                server,
                offering(CipherSuite.TLS_PSK_WITH_AES_128_CCM_8)
                        .setAdvancedPskStore(
                                new AdvancedSinglePskStore(identity, key.getBytes(StandardCharsets.UTF_8))));
    }

    /** As {@code admin}, asking for short records by one of the two extensions for that. */
    static <T> SecureClient limited(InetSocketAddress server, BasicDefinition<T> extension, T limit)
            throws IOException {
        return new SecureClient(
                server,
                offering(CipherSuite.TLS_PSK_WITH_AES_128_CCM_8)
                        .set(extension, limit)
                        .setAdvancedPskStore(
                                new AdvancedSinglePskStore("admin", Keys.ADMIN.getBytes(StandardCharsets.UTF_8))));
    }

    /** With a raw public key, which accepts only that of the server's certificate. */
    static SecureClient raw(InetSocketAddress server, Path folder, String name) throws IOException {
        KeyPair own =
                KeyFileReader.ownKey(folder.resolve(name + ".key"), List.of()).pair();
        PublicKey servers =
                KeyFileReader.certificates(folder.resolve("server.pem")).get(0).getPublicKey();
        return new SecureClient(
                server,
                offering(CipherSuite.TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8)
                        .setCertificateIdentityProvider(
                                new SingleCertificateProvider(own.getPrivate(), own.getPublic()))
                        .setAdvancedCertificateVerifier(StaticNewAdvancedCertificateVerifier.builder()
                                .setTrustedRPKs(new RawPublicKeyIdentity(servers))
                                .build()));
    }

    static SecureClient certified(InetSocketAddress server, Path folder, String name) throws IOException {
        CertifiedKeyPair own = KeyFileReader.ownKey(
                folder.resolve(name + ".key"), KeyFileReader.certificates(folder.resolve(name + ".pem")));
        return new SecureClient(
                server,
                offering(CipherSuite.TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8)
                        .setCertificateIdentityProvider(new SingleCertificateProvider(
                                own.pair().getPrivate(), own.chain().toArray(X509Certificate[]::new)))
                        .setAdvancedCertificateVerifier(StaticNewAdvancedCertificateVerifier.builder()
                                .setTrustedCertificates(KeyFileReader.certificates(folder.resolve("ca.pem"))
                                        .get(0))
                                .build()));
    }

    private static DtlsConnectorConfig.Builder offering(CipherSuite suite) {
        DtlsConfig.register();
        return DtlsConnectorConfig.builder(Configuration.createStandardWithoutFile())
                .setAddress(new InetSocketAddress("127.0.0.1", 0))
                .set(DtlsConfig.DTLS_ROLE, DtlsConfig.DtlsRole.CLIENT_ONLY)
                .set(DtlsConfig.DTLS_CONNECTION_ID_LENGTH, 8)
                .set(DtlsConfig.DTLS_RECEIVER_THREAD_COUNT, 1)
                .set(DtlsConfig.DTLS_CONNECTOR_THREAD_COUNT, 1)
                .set(DtlsConfig.DTLS_MAX_CONNECTIONS, 8)
                .setAsList(DtlsConfig.DTLS_CIPHER_SUITES, suite);
    }

    /** Shakes hands if need be, and does not wait. */
    void tell(Packet request) {
        int id = nextId++;
        send(request.header(Packet.CON, id)
                .token(request.token().isEmpty() ? "token%03d".formatted(id % 1000) : request.token()));
    }

    Packet ask(Packet request) throws InterruptedException {
        tell(request);
        return next(answers);
    }

    /** The next notification, which has been acknowledged if it asked for that. */
    Packet notification() throws InterruptedException {
        return next(notifications);
    }

    /** The first alert of the connection. */
    AlertMessage.AlertDescription alert() throws Exception {
        return alert.get(20, TimeUnit.SECONDS).getDescription();
    }

    /** Sends close_notify, and keeps listening. */
    void hangUp() {
        connector.close(server);
    }

    /** The code of the suite that was agreed on. */
    int suite() {
        return connector.getSessionByAddress(server).getCipherSuite().getCode();
    }

    private void send(Packet packet) {
        connector.send(RawData.outbound(packet.encode(), new AddressEndpointContext(server), null, false));
    }

    private static Packet next(BlockingQueue<Packet> queue) throws InterruptedException {
        return Objects.requireNonNull(queue.poll(20, TimeUnit.SECONDS), "nothing came");
    }

    @Override
    public void close() {
        connector.destroy();
    }
}
