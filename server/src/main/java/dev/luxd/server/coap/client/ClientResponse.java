package dev.luxd.server.coap.client;

import dev.luxd.server.Refusal;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.Response;

/** A response from a server, with a block-wise body already reassembled. */
public final class ClientResponse {
    private static final int MAX_DIAGNOSTIC_LENGTH = 300;

    private final Response response;

    ClientResponse(Response response) {
        this.response = response;
    }

    public boolean isSuccess() {
        return response.isSuccess();
    }

    public boolean is(Refusal.Reason reason) {
        return response.getCode().codeClass * 100 + response.getCode().codeDetail == reason.code();
    }

    /** Whether the server asks to be tried again, after {@link #maxAge}. */
    public boolean isRetryLater() {
        return is(Refusal.Reason.UNAVAILABLE) || is(Refusal.Reason.TOO_MANY_REQUESTS);
    }

    /** The Content-Format; -1 for none. */
    public int format() {
        return response.getOptions().getContentFormat();
    }

    public byte[] body() {
        return response.getPayload();
    }

    /** The Max-Age option, which defaults to 60 seconds. */
    public Duration maxAge() {
        return Duration.ofSeconds(response.getOptions().getMaxAge());
    }

    /** Whether the response has the Observe option, which means that further notifications will follow. */
    boolean isNotification() {
        return response.isNotification();
    }

    /** The URI from the Location-Path and Location-Query options, if there is a path. */
    public Optional<CoapUri> location(CoapUri requestUri) {
        OptionSet options = response.getOptions();
        return options.getLocationPathCount() == 0
                ? Optional.empty()
                : Optional.of(requestUri.withPathAndQuery(options.getLocationPath(), options.getLocationQuery()));
    }

    /** Returns this response, or throws if it has an error code. */
    public ClientResponse requireSuccess() throws IOException {
        if (!isSuccess()) {
            throw new IOException(toString());
        }
        return this;
    }

    /** One printable line: {@code 4.04 not found: no such resource}. */
    @Override
    public String toString() {
        String name = response.getCode().name().replace('_', ' ').strip().toLowerCase(Locale.ROOT);
        String text = format() > 0 ? "" : response.getPayloadString().strip();
        String diagnostic = Messages.printable(text.substring(0, Math.min(text.length(), MAX_DIAGNOSTIC_LENGTH)));
        return response.getCode().text + " " + name
                + (text.isEmpty() || text.equalsIgnoreCase(name) ? "" : ": " + diagnostic);
    }
}
