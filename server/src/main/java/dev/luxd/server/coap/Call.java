package dev.luxd.server.coap;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.Refusal;
import dev.luxd.server.access.Client;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.Exchange;

/** One request, and the means to answer it. */
record Call(Exchange exchange) {
    Request request() {
        return exchange.getRequest();
    }

    OptionSet options() {
        return request().getOptions();
    }

    List<String> query() {
        return options().getURIQueryCount() == 0 ? List.of() : options().getUriQuery();
    }

    InetSocketAddress source() {
        return request().getSourceContext().getPeerAddress();
    }

    /** The DTLS client; empty over plain CoAP. */
    Optional<Client> client() {
        return Trust.clientOf(request().getSourceContext().getPeerIdentity());
    }

    LoopEndpoint endpoint() {
        return LoopEndpoint.of(exchange);
    }

    /** Who is asking, at which of the server's sockets. */
    Sender sender() {
        return new Sender(endpoint(), exchange.getPeersIdentity());
    }

    /** A peer: its address and port, or its DTLS connection id, which outlasts those. */
    record Sender(LoopEndpoint endpoint, Object identity) {}

    /**
     * The format to answer in.
     *
     * @throws Refusal if the client accepts none that there is
     */
    int accepted(List<Integer> formats, int otherwise) {
        int wanted = options().hasAccept() ? options().getAccept() : otherwise;
        if (!formats.contains(wanted)) {
            throw new Refusal(Refusal.Reason.NOT_ACCEPTABLE, "Accept must be one of " + formats);
        }
        return wanted;
    }

    /** The diagnostic has no Content-Format (RFC 7252, section 5.5.2), and is cut to fit one message. */
    Response error(Refusal refusal) {
        int code = refusal.reason().code();
        Response response = new Response(CoAP.ResponseCode.valueOf(((code / 100) << 5) | (code % 100)));
        ByteBuffer text = ByteBuffer.allocate(endpoint().room().payload());
        UTF_8.newEncoder().encode(CharBuffer.wrap(refusal.getMessage()), text, true);
        response.setPayload(Arrays.copyOf(text.array(), text.position()));
        if (!refusal.retryAfter().isZero()) {
            response.getOptions().setMaxAge(refusal.retryAfter().toSeconds());
        }
        return response;
    }

    void send(Response response) {
        exchange.sendResponse(response);
    }
}
