package dev.luxd.server.coap.dtls;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.text.Messages;
import dev.luxd.server.text.ThrottledLog;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import org.eclipse.californium.elements.auth.PreSharedKeyIdentity;
import org.eclipse.californium.scandium.DatagramFilter;
import org.eclipse.californium.scandium.DtlsDatagramFilter;
import org.eclipse.californium.scandium.dtls.Connection;
import org.eclipse.californium.scandium.dtls.DTLSContext;
import org.eclipse.californium.scandium.dtls.Handshaker;
import org.eclipse.californium.scandium.dtls.Record;
import org.eclipse.californium.scandium.dtls.SessionAdapter;
import org.slf4j.LoggerFactory;

/** Counts handshakes, and logs why one failed. */
final class HandshakeMonitor extends SessionAdapter {
    private static final int MAX_REASON_LENGTH = 200;

    private final ThrottledLog log;
    private final ServerCounters counters;
    private final DtlsAuthenticator authenticator;

    HandshakeMonitor(DtlsAuthenticator authenticator, ServerCounters counters, Timebase clock) {
        this.log = new ThrottledLog(LoggerFactory.getLogger("dtls"), clock);
        this.authenticator = authenticator;
        this.counters = counters;
    }

    @Override
    public void contextEstablished(Handshaker handshaker, DTLSContext context) {
        counters.count(ServerCounters.Event.HANDSHAKES);
    }

    @Override
    public void handshakeFailed(Handshaker handshaker, Throwable error) {
        if (!handshaker.hasContextEstablished()) {
            InetSocketAddress peer = handshaker.getPeerAddress();
            String with = peer == null ? "" : " with " + peer.getAddress().getHostAddress();
            String reason = Messages.why(error);
            counters.count(ServerCounters.Event.FAILED_HANDSHAKES);
            log.warn(
                    "handshake" + with + " failed: "
                            + reason.substring(0, Math.min(reason.length(), MAX_REASON_LENGTH)),
                    null);
        }
    }

    /**
     * Reports a wrong pre-shared key. Its only sign is a Finished message that does not decrypt, which Scandium would
     * drop silently.
     */
    DatagramFilter wrongKeyFilter() {
        return new DtlsDatagramFilter() {
            @Override
            public boolean onMacError(Record record, Connection connection) {
                Handshaker handshaker = connection.getOngoingHandshake();
                if (handshaker != null
                        && !connection.hasEstablishedDtlsContext()
                        && handshaker.getSession().getPeerIdentity() instanceof PreSharedKeyIdentity claimed) {
                    handshaker.handshakeFailed(new GeneralSecurityException(
                            authenticator.explainDecryptionFailure(claimed.getIdentity())));
                }
                return false;
            }
        };
    }
}
