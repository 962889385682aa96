package dev.luxd.server.coap.message;

import dev.luxd.server.Refusal;
import org.eclipse.californium.core.coap.BlockOption;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.CoAPMessageFormatException;
import org.eclipse.californium.core.coap.Message;
import org.eclipse.californium.core.coap.MessageFormatException;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Token;
import org.eclipse.californium.core.network.serialization.DataParser;
import org.eclipse.californium.core.network.serialization.MessageHeader;
import org.eclipse.californium.elements.util.DatagramReader;
import org.jspecify.annotations.Nullable;

/**
 * Parses the datagrams that a server takes: requests and empty messages. Californium's own parser lets some malformed
 * ones through, and answers others with an error where RFC 7252 demands a Reset.
 */
public final class DatagramParser extends DataParser {
    private static final int HEADER_SIZE = 4;
    private static final int MAX_TOKEN_LENGTH = 8;

    @Override
    protected MessageHeader parseHeader(DatagramReader reader) {
        if (!reader.bytesAvailable(HEADER_SIZE) || reader.read(2) != CoAP.VERSION) {
            throw new MessageFormatException("not CoAP");
        }
        CoAP.Type type = CoAP.Type.valueOf(reader.read(2));
        int tokenLength = reader.read(4);
        int code = reader.read(8);
        int id = reader.read(16);
        if (code == 0 && type != CoAP.Type.NON && tokenLength == 0 && !reader.bytesAvailable()) {
            return new MessageHeader(CoAP.VERSION, type, Token.EMPTY, code, id, 0);
        }
        boolean isRequest = CoAP.isRequest(code) && (type == CoAP.Type.CON || type == CoAP.Type.NON);
        if (!isRequest || tokenLength > MAX_TOKEN_LENGTH || !reader.bytesAvailable(tokenLength)) {
            throw rejection(type, id);
        }
        Token token = Token.fromProvider(reader.readBytes(tokenLength));
        return new MessageHeader(CoAP.VERSION, type, token, RequestParser.method(code).value, id, 0);
    }

    @Override
    protected Message parseMessage(DatagramReader reader, MessageHeader header, Message target) {
        target.setMID(header.getMID()).setType(header.getType()).setToken(header.getToken());
        if (!(target instanceof Request blank)) {
            return target;
        }
        Request request;
        try {
            request = RequestParser.complete(blank, reader.readBytesLeft(), 0);
        } catch (MessageFormatException malformed) {
            throw rejection(header.getType(), header.getMID());
        }
        if (request instanceof RefusedRequest refused) {
            // Only a confirmable request gets 4.02 (section 5.4.1).
            if (refused.refusal().reason() == Refusal.Reason.BAD_OPTION && !request.isConfirmable()) {
                throw rejection(header.getType(), header.getMID());
            }
        } else if (isBert(request.getOptions().getBlock1())
                || isBert(request.getOptions().getBlock2())) {
            return new RefusedRequest(request, Refusal.bad("the block size 7 is only for TCP"));
        }
        return request;
    }

    private static boolean isBert(@Nullable BlockOption block) {
        return block != null && block.isBERT();
    }

    /** Has Californium send a Reset for a confirmable message, and ignore any other (sections 4.2 and 4.3). */
    private static CoAPMessageFormatException rejection(CoAP.Type type, int id) {
        return new CoAPMessageFormatException("rejected", null, id, 0, type == CoAP.Type.CON);
    }
}
