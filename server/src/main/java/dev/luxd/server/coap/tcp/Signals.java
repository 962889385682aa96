package dev.luxd.server.coap.tcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.eclipse.californium.core.coap.Token;

/** The codes and options of signalling messages, and their frames (RFC 8323, section 5). */
final class Signals {
    static final int CSM = 0xE1;
    static final int PING = 0xE2;
    static final int PONG = 0xE3;
    static final int RELEASE = 0xE4;
    static final int ABORT = 0xE5;

    /** Options are numbered for each code. This one is the CSM's. */
    static final int MAX_MESSAGE_SIZE = 2;
    /** An option of Ping and Pong. */
    static final int CUSTODY = 2;
    /** What a peer takes until its CSM says otherwise. */
    static final int BASE_MESSAGE_SIZE = 1152;

    private static final int BLOCK_WISE_TRANSFER = 4;
    private static final int BAD_CSM_OPTION = 2;

    private Signals() {}

    /** Offers block-wise transfer, and messages of a size from 256 to 65,535 bytes. */
    static byte[] csm(int maxMessageSize) {
        return frame(
                CSM,
                Token.EMPTY,
                ByteBuffer.allocate(4)
                        .put(optionHeader(MAX_MESSAGE_SIZE, Short.BYTES))
                        .putShort((short) maxMessageSize)
                        .put(optionHeader(BLOCK_WISE_TRANSFER - MAX_MESSAGE_SIZE, 0))
                        .array());
    }

    static byte[] ping() {
        return frame(PING, Token.EMPTY, new byte[0]);
    }

    static byte[] pong(Token token, boolean custody) {
        return frame(PONG, token, custody ? new byte[] {optionHeader(CUSTODY, 0)} : new byte[0]);
    }

    static byte[] release() {
        return frame(RELEASE, Token.EMPTY, new byte[0]);
    }

    /** {@code badCsmOption} is the number of the option that could not be processed, or 0. */
    static byte[] abort(String diagnostic, int badCsmOption) {
        byte[] options = new byte[0];
        if (badCsmOption > 0xFF) {
            options = new byte[] {optionHeader(BAD_CSM_OPTION, 2), (byte) (badCsmOption >> 8), (byte) badCsmOption};
        } else if (badCsmOption > 0) {
            options = new byte[] {optionHeader(BAD_CSM_OPTION, 1), (byte) badCsmOption};
        }
        return Frame.encode(ABORT, Token.EMPTY, options, diagnostic.getBytes(UTF_8));
    }

    private static byte optionHeader(int delta, int length) {
        return (byte) ((delta << 4) | length);
    }

    private static byte[] frame(int code, Token token, byte[] options) {
        return Frame.encode(code, token, options, new byte[0]);
    }
}
