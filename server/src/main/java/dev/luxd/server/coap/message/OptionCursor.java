package dev.luxd.server.coap.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.eclipse.californium.core.coap.MessageFormatException;

/** Steps through the options of a message, and on to its payload (RFC 7252, section 3.1). */
public final class OptionCursor {
    /** Requests are remembered, as by an observation, so their options must not be able to fill the heap. */
    public static final int MAX_OPTION_BYTES = 512;

    private static final int MAX_OPTIONS = 32;
    private static final int MAX_NUMBER = 0xFFFF;
    private static final byte PAYLOAD_MARKER = (byte) 0xFF;

    private final byte[] message;
    private final int start;
    private int count;
    private int number;
    private int delta;
    private int length;
    /** Where the current option ends. */
    private int end;

    public OptionCursor(byte[] message, int start) {
        this.message = message;
        this.start = start;
        this.end = start;
    }

    /**
     * Moves to the next option, if there is one.
     *
     * @throws MessageFormatException if the message is malformed, or has too many options
     */
    public boolean next() {
        if (end == message.length) {
            return false;
        } else if (message[end] == PAYLOAD_MARKER) {
            require(end + 1 < message.length, "a payload marker with no payload");
            return false;
        }
        int head = nextByte();
        delta = extended(head >> 4);
        length = extended(head & 0x0F);
        number += delta;
        end += length;
        require(end <= message.length, "an option is cut short");
        require(number <= MAX_NUMBER, "an option number is over 65535");
        require(++count <= MAX_OPTIONS && end - start <= MAX_OPTION_BYTES, "over 32 options, or 512 bytes of them");
        return true;
    }

    public int number() {
        return number;
    }

    /** Whether a recipient must refuse the message if it does not understand this option. */
    public boolean isCritical() {
        return (number & 1) != 0;
    }

    /** Whether the previous option had the same number. */
    boolean isRepeated() {
        return delta == 0;
    }

    public int length() {
        return length;
    }

    /** The value of an option of up to four bytes, as an unsigned number, but at most {@link Integer#MAX_VALUE}. */
    public int integer() {
        long value = 0;
        for (int i = end - length; i < end; i++) {
            value = (value << 8) | (message[i] & 0xFF);
        }
        return (int) Math.min(value, Integer.MAX_VALUE);
    }

    String string() {
        return new String(message, end - length, length, UTF_8);
    }

    byte[] bytes() {
        return Arrays.copyOfRange(message, end - length, end);
    }

    /** Valid once {@link #next} has returned false, as is {@link #payload}. */
    boolean hasPayload() {
        return end < message.length;
    }

    public byte[] payload() {
        return Arrays.copyOfRange(message, Math.min(end + 1, message.length), message.length);
    }

    private int extended(int nibble) {
        require(nibble < 15, "an option has the reserved delta or length 15");
        return switch (nibble) {
            case 13 -> 13 + nextByte();
            case 14 -> 269 + (nextByte() << 8) + nextByte();
            default -> nibble;
        };
    }

    private int nextByte() {
        require(end < message.length, "an option is cut short");
        return message[end++] & 0xFF;
    }

    private static void require(boolean condition, String fault) {
        if (!condition) {
            throw new MessageFormatException(fault);
        }
    }
}
