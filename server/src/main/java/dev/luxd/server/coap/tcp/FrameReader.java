package dev.luxd.server.coap.tcp;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.eclipse.californium.core.coap.MessageFormatException;
import org.jspecify.annotations.Nullable;

/** Cuts a stream of bytes into frames. Its buffer grows only as the bytes of a long frame arrive. */
final class FrameReader {
    private static final int INITIAL_CAPACITY = 2048;
    private static final int MAX_TOKEN_LENGTH = 8;

    private final int maxFrameSize;
    /** The unread bytes are those from {@link #start} to the buffer's position. */
    private ByteBuffer buffer = ByteBuffer.allocate(0);

    private int start;

    FrameReader(int maxFrameSize) {
        this.maxFrameSize = maxFrameSize;
    }

    /** Where to put the next bytes. Call it only when {@link #next} has no frame left. */
    ByteBuffer space() {
        buffer.flip().position(start);
        start = 0;
        if (buffer.remaining() < buffer.capacity()) {
            return buffer.compact();
        }
        int capacity = Math.max(INITIAL_CAPACITY, Math.min(maxFrameSize, 2 * buffer.capacity()));
        buffer = ByteBuffer.allocate(capacity).put(buffer);
        return buffer;
    }

    /**
     * The next frame, or null if it is not whole yet.
     *
     * @throws MessageFormatException as soon as its header shows that it is malformed or too long
     */
    @Nullable
    Frame next() {
        byte[] bytes = buffer.array();
        int available = buffer.position() - start;
        if (available == 0) {
            return null;
        }
        int shortLength = (bytes[start] & 0xFF) >> 4;
        int tokenLength = bytes[start] & 0x0F;
        if (tokenLength > MAX_TOKEN_LENGTH) {
            throw new MessageFormatException("a token has at most 8 bytes");
        }
        // The lengths 13, 14 and 15 say that 1, 2 or 4 more bytes follow.
        int codeOffset = 1 + (shortLength < 13 ? 0 : 1 << (shortLength - 13));
        if (available < codeOffset) {
            return null;
        }
        long length = switch (shortLength) {
            case 13 -> 13 + Byte.toUnsignedLong(bytes[start + 1]);
            case 14 -> 269L + buffer.getChar(start + 1);
            case 15 -> 65_805 + Integer.toUnsignedLong(buffer.getInt(start + 1));
            default -> shortLength;
        };
        long size = codeOffset + 1 + tokenLength + length;
        if (size > maxFrameSize) {
            throw new MessageFormatException("a message has at most " + maxFrameSize + " bytes");
        } else if (size > available) {
            return null;
        }
        int from = start;
        start += (int) size;
        return new Frame(Arrays.copyOfRange(bytes, from, start), codeOffset);
    }

    /** Drops the buffer, with whatever it holds. */
    void discard() {
        buffer = ByteBuffer.allocate(0);
        start = 0;
    }
}
