package dev.luxd.server.coap.client;

import dev.luxd.server.Refusal;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.Response;

/** A response, with all of its blocks. */
public final class ClientResponse {
    private static final int LONGEST_DIAGNOSTIC = 300;

    private final Response response;

    ClientResponse(Response response) {
        this.response = response;
    }

    public boolean succeeded() {
        return response.isSuccess();
    }

    public boolean is(Refusal.Reason reason) {
        return response.getCode().codeClass * 100 + response.getCode().codeDetail == reason.code();
    }

    /** Whether the server asks to be tried again, after {@link #maxAge}. */
    public boolean meansLater() {
        return is(Refusal.Reason.UNAVAILABLE) || is(Refusal.Reason.TOO_MANY_REQUESTS);
    }

    /** The Content-Format; -1 for none. */
    public int format() {
        return response.getOptions().getContentFormat();
    }

    public byte[] body() {
        return response.getPayload();
    }

    /** A minute where the server gives none. */
    public Duration maxAge() {
        return Duration.ofSeconds(response.getOptions().getMaxAge());
    }

    /** Whether notifications follow. */
    boolean observing() {
        return response.isNotification();
    }

    /** Where a POST has put what it made, if the server says so. */
    public Optional<CoapUri> location(CoapUri asked) {
        OptionSet options = response.getOptions();
        return options.getLocationPathCount() == 0
                ? Optional.empty()
                : Optional.of(asked.at(options.getLocationPath(), options.getLocationQuery()));
    }

    /** This answer, unless it is an error. */
    public ClientResponse orFail() throws IOException {
        if (!succeeded()) {
            throw new IOException(toString());
        }
        return this;
    }

    /** One printable line: {@code 4.04 not found: no such resource}. */
    @Override
    public String toString() {
        String name = response.getCode().name().replace('_', ' ').strip().toLowerCase(Locale.ROOT);
        String text = format() > 0 ? "" : response.getPayloadString().strip();
        String diagnostic = Messages.printable(text.substring(0, Math.min(text.length(), LONGEST_DIAGNOSTIC)));
        return response.getCode().text + " " + name
                + (text.isEmpty() || text.equalsIgnoreCase(name) ? "" : ": " + diagnostic);
    }
}
