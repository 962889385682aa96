package dev.luxd.server.coap.message;

import dev.luxd.server.Refusal;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.MessageFormatException;
import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.Request;

/** Reads what follows the token of a request, which is the same over UDP and TCP. */
public final class RequestParser {
    /** Stands for every method that has no name. */
    private static final CoAP.Code UNKNOWN_METHOD = CoAP.Code.CUSTOM_30;

    private RequestParser() {}

    /** The method of a code from 0.01 to 0.31. */
    public static CoAP.Code method(int code) {
        return code <= CoAP.Code.IPATCH.value ? CoAP.Code.valueOf(code) : UNKNOWN_METHOD;
    }

    /**
     * Fills in the options and the payload of a request that has its header.
     *
     * @return that request, or a {@link RefusedRequest} in its place
     * @throws MessageFormatException if it is malformed
     */
    public static Request complete(Request request, byte[] message, int optionsStart) {
        OptionSet options = request.getOptions();
        OptionCursor cursor = new OptionCursor(message, optionsStart);
        Refusal refusal = null;
        while (cursor.next()) {
            RequestOption known = RequestOption.of(cursor.number());
            String fault = known == null ? "is not supported" : known.tryAdd(cursor, options);
            if (fault != null && cursor.isCritical() && refusal == null) {
                refusal = new Refusal(Refusal.Reason.BAD_OPTION, "option " + cursor.number() + " " + fault);
            }
        }
        if (!CoAP.isObservable(request.getCode())) {
            options.removeObserve();
        }
        // The payload of a GET or a DELETE is ignored (RFC 7252, section 5.5).
        if (cursor.hasPayload() && request.isIntendedPayload()) {
            request.setPayload(cursor.payload());
        }
        if (refusal == null && request.getCode() == UNKNOWN_METHOD) {
            refusal = new Refusal(Refusal.Reason.METHOD_NOT_ALLOWED, "no such method");
        }
        return refusal == null ? request : new RefusedRequest(request, refusal);
    }
}
