package dev.luxd.server.coap.transport;

import dev.luxd.server.access.DtlsClient;
import java.util.Optional;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.server.resources.ObservableResource;
import org.eclipse.californium.elements.EndpointContext;

/** What request handling needs from the endpoint that a request arrived at, whatever carries the messages. */
public interface Transport {
    /** How much payload fits in one message to this peer. */
    PayloadBudget payloadBudget(EndpointContext peer);

    /**
     * Whether the transport itself delivers every message once and detects a dead peer, as TCP does. CoAP then has no
     * acknowledgements and no retransmissions (RFC 8323, section 2).
     */
    boolean isReliable();

    /** Whether the peer has left so much unread that nothing more should be sent to it for now. */
    default boolean isBlocked(EndpointContext peer) {
        return false;
    }

    /** The client that this peer has authenticated as; empty if it is anonymous. */
    Optional<DtlsClient> authenticatedClient(EndpointContext peer);

    /** Sends the response to a request, or a notification. */
    void respond(Exchange exchange, Response response);

    /** Ends a request that gets no response. It is still acknowledged, if it asks for that. */
    void withholdResponse(Exchange exchange);

    /** Makes the exchange an observation. Californium tells {@code observation} when the peer ends it or is lost. */
    void addObservation(Exchange exchange, ObservableResource observation);

    /** Says that a request changed nothing, so that it need not be remembered to detect duplicates. */
    void forgetRequest(Exchange exchange);
}
