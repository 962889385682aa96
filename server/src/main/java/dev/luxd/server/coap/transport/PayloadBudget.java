package dev.luxd.server.coap.transport;

/**
 * How much payload fits in a message.
 *
 * @param maxPayload the largest body, in bytes, that is sent without block-wise transfer
 */
public record PayloadBudget(int maxPayload) {
    /** The header, the longest token, and ETag, Observe, Content-Format, Max-Age, Block2, Block1 and Size2. */
    private static final int COAP_OVERHEAD = 4 + 8 + 9 + 4 + 2 + 2 + 4 + 3 + 3 + 1;
    /** The record header, the longest usual connection id with its inner type, a nonce and a GCM tag. */
    private static final int DTLS_OVERHEAD = 13 + 9 + 8 + 16;

    private static final int MIN_BLOCK_SIZE = 16;
    private static final int MAX_BLOCK_SIZE = 1024;
    /** The smallest CoAP message that any block fits in. */
    public static final int MIN_MESSAGE_SIZE = COAP_OVERHEAD + MIN_BLOCK_SIZE;

    public static PayloadBudget forMessageSize(int messageSize, boolean secure) {
        return new PayloadBudget(Math.min(MAX_BLOCK_SIZE, messageSize - COAP_OVERHEAD - (secure ? DTLS_OVERHEAD : 0)));
    }

    public int blockSize() {
        return Math.min(MAX_BLOCK_SIZE, Integer.highestOneBit(maxPayload));
    }

    /** This budget, or less if that is needed for a peer that takes CoAP messages of only this size. */
    public PayloadBudget within(int messageSize) {
        int payload = Math.max(MIN_BLOCK_SIZE, messageSize - COAP_OVERHEAD);
        return payload < maxPayload ? new PayloadBudget(payload) : this;
    }
}
