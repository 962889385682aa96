package dev.luxd.server.coap.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.Refusal;
import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Requester;
import dev.luxd.server.coap.transport.PayloadBudget;
import dev.luxd.server.coap.transport.Transport;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.eclipse.californium.core.coap.BlockOption;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.NoResponseOption;
import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.Exchange;

/** One request, and the means to answer it. */
public record CoapCall(Exchange exchange, Transport transport) {
    public Request request() {
        return exchange.getRequest();
    }

    public OptionSet options() {
        return request().getOptions();
    }

    public List<String> query() {
        return options().getURIQueryCount() == 0 ? List.of() : options().getUriQuery();
    }

    public InetSocketAddress source() {
        return request().getSourceContext().getPeerAddress();
    }

    /** The DTLS client; empty over plain CoAP. */
    public Optional<DtlsClient> client() {
        return transport.authenticatedClient(request().getSourceContext());
    }

    public Requester requester() {
        InetAddress address = source().getAddress();
        return client().<Requester>map(known -> new Requester.Authenticated(address, known.identity(), known.role()))
                .orElseGet(() -> new Requester.Anonymous(address));
    }

    public PayloadBudget payloadBudget() {
        return transport.payloadBudget(request().getSourceContext());
    }

    /** Identifies the client together with the server socket that it uses. */
    public Sender sender() {
        return new Sender(transport, exchange.getPeersIdentity());
    }

    /** A peer: its address and port, or its DTLS connection id, which outlasts those. */
    public record Sender(Transport transport, Object identity) {}

    /**
     * The format to answer in.
     *
     * @throws Refusal if the client accepts none that there is
     */
    public int negotiateFormat(List<Integer> formats, int defaultFormat) {
        int wanted = options().hasAccept() ? options().getAccept() : defaultFormat;
        if (!formats.contains(wanted)) {
            throw new Refusal(Refusal.Reason.NOT_ACCEPTABLE, "Accept must be one of " + formats);
        }
        return wanted;
    }

    /** The diagnostic has no Content-Format (RFC 7252, section 5.5.2), and is cut to fit one message. */
    public Response error(Refusal refusal) {
        int code = refusal.reason().code();
        Response response = new Response(CoAP.ResponseCode.valueOf(((code / 100) << 5) | (code % 100)));
        ByteBuffer text = ByteBuffer.allocate(payloadBudget().maxPayload());
        UTF_8.newEncoder().encode(CharBuffer.wrap(refusal.getMessage()), text, true);
        response.setPayload(Arrays.copyOf(text.array(), text.position()));
        if (!refusal.retryAfter().isZero()) {
            response.getOptions().setMaxAge(refusal.retryAfter().toSeconds());
        }
        return response;
    }

    /** Sends the response, unless the client wants none of its class (RFC 7967). */
    public void send(Response response) {
        BlockOption lastBlock = exchange.getBlock1ToAck();
        if (lastBlock != null) {
            exchange.setBlock1ToAck(null);
            response.getOptions().setBlock1(lastBlock);
        }
        NoResponseOption unwanted = exchange.getCurrentRequest().getOptions().getNoResponse();
        if (unwanted != null && unwanted.suppress(response.getCode())) {
            transport.withholdResponse(exchange);
        } else {
            transport.respond(exchange, response);
        }
    }
}
