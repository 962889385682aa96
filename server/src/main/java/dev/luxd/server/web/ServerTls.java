package dev.luxd.server.web;

import dev.luxd.server.keys.CertifiedKeyPair;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;

/** The JDK's TLS, with its own choice of versions and suites, for the configured key. */
final class ServerTls {
    /** Without a bound, the JDK keeps 20,480 sessions. */
    private static final int MAX_CACHED_SESSIONS = 64;

    private ServerTls() {}

    static SSLSocketFactory sockets(CertifiedKeyPair key) throws IOException {
        try {
            // The store never leaves memory. PKCS12 would spend thousands of hash rounds on protecting it.
            char[] noPassword = {};
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(null, noPassword);
            store.setKeyEntry(
                    "web", key.pair().getPrivate(), noPassword, key.chain().toArray(Certificate[]::new));
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(store, noPassword);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), new TrustManager[0], null);
            context.getServerSessionContext().setSessionCacheSize(MAX_CACHED_SESSIONS);
            return context.getSocketFactory();
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot serve HTTPS with this key and certificate: " + Messages.why(e), e);
        }
    }
}
