package dev.luxd.server.coap.dtls;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.eclipse.californium.scandium.dtls.DTLSConnectionState;
import org.eclipse.californium.scandium.dtls.HandshakeException;
import org.eclipse.californium.scandium.dtls.HandshakeMessage;
import org.eclipse.californium.scandium.dtls.Record;

/**
 * Hides the server name of a ClientHello from Scandium. The server has no use for it, and Scandium drops a hello whose
 * name is not a DNS name: libcoap puts the IPv6 address there. A very long name overflows its stack.
 */
final class ServerNameFilter {
    private static final int HANDSHAKE_HEADER = 12;
    private static final int VERSION_AND_RANDOM = 2 + 32;
    private static final short SERVER_NAME = 0;
    /** An extension type that is reserved to mean nothing (RFC 8701). */
    private static final short IGNORED = 0x0A0A;

    private ServerNameFilter() {}

    /** The record, decoded; empty unless it holds exactly one whole hello. */
    static Optional<Record> withoutServerName(Record record) {
        byte[] original = record.getFragmentBytes();
        HandshakeMessage hello;
        try {
            hello = HandshakeMessage.fromByteArray(masked(original));
        } catch (HandshakeException | BufferUnderflowException | IllegalArgumentException malformed) {
            return Optional.empty();
        }
        // This array is what the handshake's hash is taken from, so it must be what the client sent.
        System.arraycopy(original, 0, hello.toByteArray(), 0, original.length);
        return Optional.of(new Record(record.getType(), record.getVersion(), record.getSequenceNumber(), hello) {
            @Override
            public void decodeFragment(DTLSConnectionState state) {}

            @Override
            public long getReceiveNanos() {
                return record.getReceiveNanos();
            }
        });
    }

    /** The layout is that of RFC 6347, sections 4.2.1 and 4.2.2. */
    private static byte[] masked(byte[] message) {
        ByteBuffer in = ByteBuffer.wrap(message.clone());
        int length = in.getInt() & 0xFFFFFF;
        long offsetAndLength = in.getLong() & 0xFFFFFFFFFFFFL;
        if (length != message.length - HANDSHAKE_HEADER || offsetAndLength != length) {
            throw new IllegalArgumentException("not one whole message");
        }
        skip(in, VERSION_AND_RANDOM);
        skip(in, Byte.toUnsignedInt(in.get())); // session id
        skip(in, Byte.toUnsignedInt(in.get())); // cookie
        skip(in, in.getChar()); // cipher suites
        skip(in, Byte.toUnsignedInt(in.get())); // compression methods
        skip(in, in.hasRemaining() ? Short.BYTES : 0); // length of the extensions
        while (in.hasRemaining()) {
            if (in.getShort() == SERVER_NAME) {
                in.putShort(in.position() - Short.BYTES, IGNORED);
            }
            skip(in, in.getChar());
        }
        return in.array();
    }

    private static void skip(ByteBuffer in, int bytes) {
        in.position(in.position() + bytes);
    }
}
