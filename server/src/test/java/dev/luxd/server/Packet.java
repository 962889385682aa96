package dev.luxd.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** A CoAP message, coded here from RFC 7252 so that tests share nothing with the server's stack. */
public record Packet(int type, int rawCode, int id, String token, List<Item> options, byte[] payload) {
    public static final int CON = 0;
    public static final int NON = 1;
    public static final int ACK = 2;
    public static final int RST = 3;

    public static final int IF_MATCH = 1;
    public static final int ETAG = 4;
    public static final int OBSERVE = 6;
    public static final int URI_PATH = 11;
    public static final int FORMAT = 12;
    public static final int MAX_AGE = 14;
    public static final int URI_QUERY = 15;
    public static final int ACCEPT = 17;
    public static final int BLOCK2 = 23;
    public static final int BLOCK1 = 27;
    public static final int SIZE1 = 60;
    public static final int ECHO = 252;
    public static final int NO_RESPONSE = 258;
    public static final int REQUEST_TAG = 292;

    /** An option. */
    public record Item(int number, byte[] value) {}

    /** A confirmable request; the client gives it its id, and a token if it has none. */
    public static Packet request(int method, String uri) {
        Packet packet = new Packet(CON, method, 0, "", List.of(), new byte[0]);
        String[] parts = uri.split("\\?", 2);
        for (String segment : parts[0].substring(1).split("/", -1)) {
            packet = packet.with(URI_PATH, segment.getBytes(UTF_8));
        }
        for (String item : parts.length == 2 ? parts[1].split("&") : new String[0]) {
            packet = packet.with(URI_QUERY, item.getBytes(UTF_8));
        }
        return packet;
    }

    public static Packet get(String uri) {
        return request(1, uri);
    }

    public static Packet put(String uri, String text) {
        return request(3, uri).body(text.getBytes(UTF_8));
    }

    public static Packet observe(String uri) {
        return get(uri).with(OBSERVE, 0);
    }

    public Packet with(int number, byte[] value) {
        List<Item> more = new ArrayList<>(options);
        more.add(new Item(number, value));
        more.sort(Comparator.comparingInt(Item::number));
        return new Packet(type, rawCode, id, token, more, payload);
    }

    public Packet with(int number, long value) {
        byte[] bytes = ByteBuffer.allocate(8).putLong(value).array();
        return with(number, Arrays.copyOfRange(bytes, Long.numberOfLeadingZeros(value) / 8, 8));
    }

    public Packet body(byte[] bytes) {
        return new Packet(type, rawCode, id, token, options, bytes);
    }

    public Packet token(String ascii) {
        return new Packet(type, rawCode, id, ascii, options, payload);
    }

    public Packet header(int newType, int newId) {
        return new Packet(newType, rawCode, newId, token, options, payload);
    }

    /** The empty ACK or RST for this message. */
    public Packet reply(int replyType) {
        return new Packet(replyType, 0, id, "", List.of(), new byte[0]);
    }

    /** Such as {@code 2.05}. */
    public String code() {
        return "%d.%02d".formatted(rawCode >> 5, rawCode & 31);
    }

    public Optional<byte[]> option(int number) {
        return options.stream()
                .filter(item -> item.number() == number)
                .map(Item::value)
                .findFirst();
    }

    /** -1 where the option is absent. */
    public long number(int number) {
        return option(number).map(value -> new BigInteger(1, value).longValue()).orElse(-1L);
    }

    public String text() {
        return new String(payload, UTF_8);
    }

    public JsonNode json() {
        try {
            return new ObjectMapper().readTree(payload);
        } catch (IOException e) {
            throw new AssertionError(code() + " " + text(), e);
        }
    }

    public byte[] encode() {
        ByteBuffer out = ByteBuffer.allocate(payload.length + 2048)
                .put((byte) (0x40 | type << 4 | token.length()))
                .put((byte) rawCode)
                .putShort((short) id)
                .put(token.getBytes(StandardCharsets.ISO_8859_1));
        int last = 0;
        for (Item item : options) {
            int delta = item.number() - last;
            out.put((byte) (nibble(delta) << 4 | nibble(item.value().length)));
            for (int number : new int[] {delta, item.value().length}) {
                if (number >= 269) {
                    out.putShort((short) (number - 269));
                } else if (number >= 13) {
                    out.put((byte) (number - 13));
                }
            }
            out.put(item.value());
            last = item.number();
        }
        if (payload.length > 0) {
            out.put((byte) 0xFF).put(payload);
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    public static Packet decode(byte[] datagram) {
        ByteBuffer in = ByteBuffer.wrap(datagram);
        int first = in.get();
        int code = in.get() & 0xFF;
        int id = in.getShort() & 0xFFFF;
        String token = new String(take(in, first & 15), StandardCharsets.ISO_8859_1);
        List<Item> options = new ArrayList<>();
        int number = 0;
        while (in.hasRemaining()) {
            int head = in.get() & 0xFF;
            if (head == 0xFF) {
                break;
            }
            number += extended(in, head >> 4);
            options.add(new Item(number, take(in, extended(in, head & 15))));
        }
        return new Packet(first >> 4 & 3, code, id, token, options, take(in, in.remaining()));
    }

    private static int nibble(int number) {
        return number >= 269 ? 14 : Math.min(number, 13);
    }

    private static int extended(ByteBuffer in, int nibble) {
        return nibble < 13 ? nibble : nibble == 13 ? 13 + (in.get() & 0xFF) : 269 + (in.getShort() & 0xFFFF);
    }

    private static byte[] take(ByteBuffer in, int length) {
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }
}
