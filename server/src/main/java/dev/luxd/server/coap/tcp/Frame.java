package dev.luxd.server.coap.tcp;

import dev.luxd.server.coap.message.OptionCursor;
import dev.luxd.server.coap.message.RequestParser;
import java.util.Arrays;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Token;

/** One whole message: its length, its code, its token, and then options and payload (RFC 8323, section 3.2). */
final class Frame {
    private final byte[] bytes;
    private final int codeOffset;

    Frame(byte[] bytes, int codeOffset) {
        this.bytes = bytes;
        this.codeOffset = codeOffset;
    }

    byte[] bytes() {
        return bytes;
    }

    int code() {
        return bytes[codeOffset] & 0xFF;
    }

    Token token() {
        return Token.fromProvider(Arrays.copyOfRange(bytes, codeOffset + 1, optionsOffset()));
    }

    OptionCursor options() {
        return new OptionCursor(bytes, optionsOffset());
    }

    /** For a frame with the code of a request. It throws as {@link RequestParser#complete} does. */
    Request toRequest() {
        Request blank = new Request(RequestParser.method(code()));
        blank.setToken(token());
        Request request = RequestParser.complete(blank, bytes, optionsOffset());
        request.setBytes(bytes);
        return request;
    }

    private int optionsOffset() {
        return codeOffset + 1 + (bytes[0] & 0x0F);
    }
}
