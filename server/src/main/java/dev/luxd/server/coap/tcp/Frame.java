package dev.luxd.server.coap.tcp;

import dev.luxd.server.coap.message.OptionCursor;
import dev.luxd.server.coap.message.RequestParser;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.coap.Token;
import org.eclipse.californium.core.network.serialization.DataSerializer;
import org.eclipse.californium.elements.util.DatagramWriter;

/** One whole message: its length, its code, its token, and then options and payload (RFC 8323, section 3.2). */
final class Frame {
    private static final byte PAYLOAD_MARKER = (byte) 0xFF;

    private final byte[] bytes;
    private final int codeOffset;

    Frame(byte[] bytes, int codeOffset) {
        this.bytes = bytes;
        this.codeOffset = codeOffset;
    }

    /** The bytes of a frame whose options are encoded already. With its payload, they may have 65,804 bytes. */
    static byte[] encode(int code, Token token, byte[] options, byte[] payload) {
        int length = options.length + (payload.length == 0 ? 0 : 1 + payload.length);
        int size = 2 + token.length() + length;
        ByteBuffer frame;
        if (length < 13) {
            frame = ByteBuffer.allocate(size).put((byte) ((length << 4) | token.length()));
        } else if (length < 269) {
            frame = ByteBuffer.allocate(size + 1).put((byte) ((13 << 4) | token.length()));
            frame.put((byte) (length - 13));
        } else {
            frame = ByteBuffer.allocate(size + 2).put((byte) ((14 << 4) | token.length()));
            frame.putShort((short) (length - 269));
        }
        frame.put((byte) code).put(token.getBytes()).put(options);
        if (payload.length > 0) {
            frame.put(PAYLOAD_MARKER).put(payload);
        }
        return frame.array();
    }

    /** Copies the payload once, where Californium's serializer does so three times. */
    static byte[] encode(Response response, Token token) {
        DatagramWriter options = new DatagramWriter();
        DataSerializer.serializeOptionsAndPayload(options, response.getOptions(), null);
        return encode(response.getRawCode(), token, options.toByteArray(), response.getPayload());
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
