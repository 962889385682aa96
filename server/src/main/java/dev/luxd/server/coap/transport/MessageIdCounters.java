package dev.luxd.server.coap.transport;

import java.net.InetSocketAddress;
import java.security.SecureRandom;
import org.eclipse.californium.core.network.MessageIdProvider;

/**
 * Message ids in fixed memory, however many peers there are: one counter for each hash of the address. An id repeats
 * after 65,536 messages to one peer and the few that share its counter.
 */
final class MessageIdCounters implements MessageIdProvider {
    private final char[] counters = new char[1 << 15];
    private final int start = new SecureRandom().nextInt();

    @Override
    public synchronized int getNextMessageId(InetSocketAddress destination) {
        int slot = (destination.getAddress().hashCode() * 0x9E3779B9 + destination.getPort() * 0x85EBCA6B) >>> 17;
        return (start + slot + counters[slot]++) & 0xFFFF;
    }
}
