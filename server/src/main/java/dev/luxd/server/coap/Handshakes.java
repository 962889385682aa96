package dev.luxd.server.coap;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.QuietLog;
import dev.luxd.server.Words;
import dev.luxd.server.resource.Counters;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import org.eclipse.californium.scandium.DatagramFilter;
import org.eclipse.californium.scandium.DtlsDatagramFilter;
import org.eclipse.californium.scandium.dtls.Connection;
import org.eclipse.californium.scandium.dtls.DTLSContext;
import org.eclipse.californium.scandium.dtls.Handshaker;
import org.eclipse.californium.scandium.dtls.Record;
import org.eclipse.californium.scandium.dtls.SessionAdapter;
import org.slf4j.LoggerFactory;

/** Counts handshakes, and logs why one failed. */
final class Handshakes extends SessionAdapter {
    private final QuietLog log = new QuietLog(LoggerFactory.getLogger("dtls"), Timebase.SYSTEM);
    private final Counters counters;

    Handshakes(Counters counters) {
        this.counters = counters;
    }

    @Override
    public void contextEstablished(Handshaker handshaker, DTLSContext context) {
        counters.count(Counters.Event.HANDSHAKES);
    }

    @Override
    public void handshakeFailed(Handshaker handshaker, Throwable error) {
        if (!handshaker.hasContextEstablished()) {
            InetSocketAddress peer = handshaker.getPeerAddress();
            failed(peer == null ? "" : " with " + peer.getAddress().getHostAddress(), Words.why(error));
        }
    }

    /** Scandium ignores an unknown identity, so as not to tell which ones exist, and reports nothing. */
    void unknownIdentity(String identity) {
        failed("", "no client with a pre-shared key has the identity " + Words.quote(identity));
    }

    private void failed(String with, String reason) {
        counters.count(Counters.Event.FAILED_HANDSHAKES);
        log.warn("handshake" + with + " failed: " + reason.substring(0, Math.min(reason.length(), 200)), null);
    }

    /** A wrong pre-shared key shows only as a last handshake message that does not decrypt, which is dropped unsaid. */
    DatagramFilter wrongKeyFilter() {
        return new DtlsDatagramFilter() {
            @Override
            public boolean onMacError(Record record, Connection connection) {
                Handshaker handshaker = connection.getOngoingHandshake();
                if (handshaker != null && !connection.hasEstablishedDtlsContext()) {
                    handshaker.handshakeFailed(new GeneralSecurityException("the client has the wrong key"));
                }
                return false;
            }
        };
    }
}
