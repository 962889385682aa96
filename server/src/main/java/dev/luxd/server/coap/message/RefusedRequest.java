package dev.luxd.server.coap.message;

import dev.luxd.server.Refusal;
import org.eclipse.californium.core.coap.Request;

/**
 * A well-formed request with a method or an option that the server does not take. It is passed on like any other, so
 * that its error is subject to the same limits as all answers.
 */
public final class RefusedRequest extends Request {
    private final Refusal refusal;

    RefusedRequest(Request request, Refusal refusal) {
        super(request.getCode(), request.getType());
        this.refusal = refusal;
        setMID(request.getMID());
        setToken(request.getToken());
        setOptions(request.getOptions());
    }

    public Refusal refusal() {
        return refusal;
    }
}
