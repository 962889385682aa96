package dev.luxd.server.coap.dtls;

import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.keys.CertifiedKeyPair;
import dev.luxd.server.text.Messages;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.SecureRandom;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.security.cert.X509Certificate;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.crypto.SecretKey;
import javax.security.auth.x500.X500Principal;
import org.eclipse.californium.elements.auth.AdditionalInfo;
import org.eclipse.californium.elements.auth.ExtensiblePrincipal;
import org.eclipse.californium.elements.util.CertPathUtil;
import org.eclipse.californium.scandium.auth.ApplicationLevelInfoSupplier;
import org.eclipse.californium.scandium.dtls.AlertMessage;
import org.eclipse.californium.scandium.dtls.CertificateMessage;
import org.eclipse.californium.scandium.dtls.CertificateType;
import org.eclipse.californium.scandium.dtls.CertificateVerificationResult;
import org.eclipse.californium.scandium.dtls.ConnectionId;
import org.eclipse.californium.scandium.dtls.HandshakeException;
import org.eclipse.californium.scandium.dtls.HandshakeResultHandler;
import org.eclipse.californium.scandium.dtls.PskPublicInformation;
import org.eclipse.californium.scandium.dtls.PskSecretResult;
import org.eclipse.californium.scandium.dtls.pskstore.AdvancedPskStore;
import org.eclipse.californium.scandium.dtls.x509.NewAdvancedCertificateVerifier;
import org.eclipse.californium.scandium.util.SecretUtil;
import org.eclipse.californium.scandium.util.ServerNames;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells Scandium which client a key or a certificate belongs to. The list can change while the server runs, and an
 * empty one trusts nobody.
 */
public final class DtlsAuthenticator
        implements AdvancedPskStore, NewAdvancedCertificateVerifier, ApplicationLevelInfoSupplier {
    private static final Logger LOG = LoggerFactory.getLogger("dtls");
    private static final String CLIENT_INFO_KEY = "client";

    private final List<CertificateType> certificateTypes;
    private final SecureRandom random = new SecureRandom();
    private volatile Set<DtlsClient> clients;

    DtlsAuthenticator(List<DtlsClient> clients, Optional<CertifiedKeyPair> key) {
        this.clients = new LinkedHashSet<>(clients);
        this.certificateTypes = key.map(own -> own.chain().isEmpty()
                        ? List.of(CertificateType.RAW_PUBLIC_KEY)
                        : List.of(CertificateType.RAW_PUBLIC_KEY, CertificateType.X_509))
                .orElse(List.of());
    }

    /** The client that a connection's handshake authenticated. */
    static Optional<DtlsClient> clientOf(@Nullable Principal principal) {
        return principal instanceof ExtensiblePrincipal<?> proven
                ? Optional.ofNullable(proven.getExtendedInfo().get(CLIENT_INFO_KEY, DtlsClient.class))
                : Optional.empty();
    }

    public void replace(List<DtlsClient> current) {
        clients = new LinkedHashSet<>(current);
        current.stream()
                .filter(client -> !canAuthenticate(client))
                .forEach(client -> LOG.warn(
                        "{} can connect only after a restart, which loads the server's own key and certificate",
                        Messages.quote(client.identity())));
    }

    /** Whether this client is still listed, with the same key and role. */
    public boolean isListed(DtlsClient client) {
        return clients.contains(client);
    }

    /** Whether the server's own key, which is loaded only at start-up, supports this client's kind of credential. */
    private boolean canAuthenticate(DtlsClient client) {
        return client.credential() instanceof DtlsClient.SharedKey
                || certificateTypes.contains(
                        client.credential() instanceof DtlsClient.RawKey
                                ? CertificateType.RAW_PUBLIC_KEY
                                : CertificateType.X_509);
    }

    /** Why the last message of a handshake under this identity did not decrypt. */
    String explainDecryptionFailure(String identity) {
        DtlsClient.SharedKey identityAsKey = DtlsClient.SharedKey.of(identity.getBytes(StandardCharsets.UTF_8));
        if (clients.stream().anyMatch(client -> hasPskIdentity(client, identity))) {
            return Messages.quote(identity) + " has the wrong key";
        } else if (clients.stream().anyMatch(client -> client.credential().equals(identityAsKey))) {
            return "the client gave a key as its identity";
        }
        return "no client with a pre-shared key has the identity " + Messages.quote(identity);
    }

    private static boolean hasPskIdentity(DtlsClient client, String identity) {
        return client.credential() instanceof DtlsClient.SharedKey
                && client.identity().equals(identity);
    }

    @Override
    public AdditionalInfo getInfo(Principal principal, @Nullable Object client) {
        return client == null ? AdditionalInfo.empty() : AdditionalInfo.from(Map.of(CLIENT_INFO_KEY, client));
    }

    @Override
    public PskSecretResult requestPskSecretResult(
            ConnectionId cid,
            ServerNames names,
            PskPublicInformation identity,
            String hmac,
            SecretKey other,
            byte[] seed,
            boolean extended) {
        for (DtlsClient client : clients) {
            if (hasPskIdentity(client, identity.getPublicInfoAsString())) {
                return new PskSecretResult(
                        cid, identity, secret(((DtlsClient.SharedKey) client.credential()).bytes()), client);
            }
        }
        // An unknown identity fails just as a wrong key does, so nobody learns which ones exist (RFC 4279, section 2).
        byte[] randomKey = new byte[32];
        random.nextBytes(randomKey);
        return new PskSecretResult(cid, identity, secret(randomKey));
    }

    private static SecretKey secret(byte[] key) {
        return SecretUtil.create(key, PskSecretResult.ALGORITHM_PSK);
    }

    @Override
    public CertificateVerificationResult verifyCertificate(
            ConnectionId cid,
            ServerNames names,
            InetSocketAddress peer,
            boolean clientUsage,
            boolean verifySubject,
            boolean truncate,
            CertificateMessage message) {
        String problem = message.getCertificateChain() == null
                ? "no client has this public key"
                : "no client has the certificate of "
                        + Messages.quote(String.valueOf(CertPathUtil.getSubjectsCn(leafCertificate(message))));
        for (DtlsClient client : clients) {
            try {
                if (message.getCertificateChain() == null) {
                    if (client.credential() instanceof DtlsClient.RawKey raw
                            && raw.key().equals(message.getPublicKey())) {
                        return new CertificateVerificationResult(cid, message.getPublicKey(), client);
                    }
                } else if (isCertified(client, message)) {
                    return new CertificateVerificationResult(cid, message.getCertificateChain(), client);
                }
            } catch (CertificateExpiredException | CertificateNotYetValidException e) {
                problem = "the certificate of %s is valid only from %s to %s"
                        .formatted(
                                Messages.quote(client.identity()),
                                leafCertificate(message).getNotBefore().toInstant(),
                                leafCertificate(message).getNotAfter().toInstant());
            } catch (GeneralSecurityException e) {
                problem =
                        "the certificate of " + Messages.quote(client.identity()) + " is not valid: " + Messages.why(e);
            }
        }
        AlertMessage alert =
                new AlertMessage(AlertMessage.AlertLevel.FATAL, AlertMessage.AlertDescription.BAD_CERTIFICATE);
        return new CertificateVerificationResult(cid, new HandshakeException(problem, alert), null);
    }

    /** Scandium has refused an empty chain already. */
    private static X509Certificate leafCertificate(CertificateMessage message) {
        return (X509Certificate) message.getCertificateChain().getCertificates().get(0);
    }

    private static boolean isCertified(DtlsClient client, CertificateMessage message) throws GeneralSecurityException {
        X509Certificate presented = leafCertificate(message);
        if (client.credential() instanceof DtlsClient.Pinned pinned
                && pinned.certificate().equals(presented)) {
            presented.checkValidity();
            return true;
        }
        if (client.credential() instanceof DtlsClient.Issued issued
                && client.identity().equals(CertPathUtil.getSubjectsCn(presented))) {
            presented.checkValidity();
            if (!CertPathUtil.canBeUsedForAuthentication(presented, true)) {
                throw new GeneralSecurityException("its key usage does not allow client authentication");
            }
            CertPathUtil.validateCertificatePathWithIssuer(
                    true, message.getCertificateChain(), issued.authorities().toArray(X509Certificate[]::new));
            return true;
        }
        return false;
    }

    @Override
    public List<CertificateType> getSupportedCertificateTypes() {
        return certificateTypes;
    }

    @Override
    public List<X500Principal> getAcceptedIssuers() {
        return List.of();
    }

    @Override
    public boolean hasEcdhePskSupported() {
        return true;
    }

    @Override
    public @Nullable PskPublicInformation getIdentity(InetSocketAddress peer, ServerNames names) {
        // Only a client needs one, and this server never starts a handshake.
        return null;
    }

    @Override
    public void setResultHandler(HandshakeResultHandler handler) {
        // All results are returned synchronously, so no handler is needed.
    }
}
