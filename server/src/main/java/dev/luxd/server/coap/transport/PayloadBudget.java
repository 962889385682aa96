package dev.luxd.server.coap.transport;

import java.util.Arrays;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.interceptors.MessageInterceptor;
import org.eclipse.californium.core.network.interceptors.MessageInterceptorAdapter;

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

    public static PayloadBudget forMessageSize(int messageSize, boolean secure) {
        return new PayloadBudget(Math.min(1024, messageSize - COAP_OVERHEAD - (secure ? DTLS_OVERHEAD : 0)));
    }

    public int blockSize() {
        return Integer.highestOneBit(maxPayload);
    }

    /** Cuts the diagnostics that Californium writes itself, which are ASCII, to fit. */
    MessageInterceptor diagnosticTruncator() {
        return new MessageInterceptorAdapter() {
            @Override
            public void sendResponse(Response response) {
                if (response.getPayloadSize() > maxPayload && response.isError()) {
                    response.setPayload(Arrays.copyOf(response.getPayload(), maxPayload));
                }
            }
        };
    }
}
