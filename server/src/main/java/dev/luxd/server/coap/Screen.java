package dev.luxd.server.coap;

import org.eclipse.californium.core.network.serialization.UdpDataParser;
import org.eclipse.californium.elements.RawData;
import org.eclipse.californium.elements.RawDataChannel;

/**
 * Drops the malformed messages that Californium's parser throws on instead of rejecting, such as an empty one with a
 * payload, so that they are not reported as bugs.
 */
record Screen(RawDataChannel next) implements RawDataChannel {
    @Override
    public void receiveData(RawData data) {
        try {
            next.receiveData(data);
        } catch (IllegalStateException e) {
            if (parses(data)) {
                throw e;
            }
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
