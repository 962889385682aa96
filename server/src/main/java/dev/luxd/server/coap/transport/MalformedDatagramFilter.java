package dev.luxd.server.coap.transport;

import org.eclipse.californium.core.network.serialization.UdpDataParser;
import org.eclipse.californium.elements.RawData;
import org.eclipse.californium.elements.RawDataChannel;

/**
 * Has Californium reject two more kinds of message: those with so many options that remembering them would fill the
 * heap, and those that its parser throws on, such as an empty one with a payload.
 */
public record MalformedDatagramFilter(RawDataChannel next) implements RawDataChannel {
    private static final int MAX_OPTIONS = 32;
    private static final int MAX_OPTION_BYTES = 512;
    private static final int HEADER_SIZE = 4;
    private static final byte CONFIRMABLE = 0x40;
    private static final byte PAYLOAD_MARKER = (byte) 0xFF;

    @Override
    public void receiveData(RawData data) {
        if (data.getSize() < HEADER_SIZE) {
            return;
        }
        if (exceedsOptionLimits(data.getBytes())) {
            reject(data);
            return;
        }
        try {
            next.receiveData(data);
        } catch (IllegalStateException e) {
            if (parses(data)) {
                throw e;
            }
            reject(data);
        }
    }

    /** The layout is that of RFC 7252, section 3.1. What is cut short is left to the parser. */
    private static boolean exceedsOptionLimits(byte[] message) {
        int start = HEADER_SIZE + (message[0] & 0x0F);
        int offset = start;
        for (int count = 1; offset < message.length && message[offset] != PAYLOAD_MARKER; count++) {
            int delta = (message[offset] >> 4) & 0x0F;
            int length = message[offset] & 0x0F;
            offset += 1 + Math.max(0, delta - 12);
            if (length >= 13 && offset + 1 < message.length) {
                int first = message[offset] & 0xFF;
                length = length == 13 ? 1 + 13 + first : 2 + 269 + (first << 8) + (message[offset + 1] & 0xFF);
            }
            offset += length;
            if (count > MAX_OPTIONS || offset - start > MAX_OPTION_BYTES) {
                return true;
            }
        }
        return false;
    }

    /** A confirmable message is passed on as a ping, which gets the Reset that is due. Any other is ignored. */
    private void reject(RawData data) {
        byte[] message = data.getBytes();
        if ((message[0] & 0xF0) == CONFIRMABLE) {
            byte[] ping = {CONFIRMABLE, 0, message[2], message[3]};
            next.receiveData(RawData.inbound(
                    ping,
                    data.getEndpointContext(),
                    data.isMulticast(),
                    data.getReceiveNanoTimestamp(),
                    data.getConnectorAddress()));
        }
    }

    private static boolean parses(RawData data) {
        try {
            new UdpDataParser().parseMessage(data);
            return true;
        } catch (IllegalStateException malformed) {
            return false;
        }
    }
}
