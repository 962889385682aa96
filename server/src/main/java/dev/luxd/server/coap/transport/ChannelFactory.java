package dev.luxd.server.coap.transport;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.ProtocolFamily;
import java.net.StandardProtocolFamily;

/** The {@code open} method of a kind of channel. */
@FunctionalInterface
public interface ChannelFactory<C> {
    C open(ProtocolFamily family) throws IOException;

    /** Opens a channel for the IP version of the address. */
    static <C> C openFor(InetSocketAddress address, ChannelFactory<C> factory) throws IOException {
        try {
            return factory.open(
                    address.getAddress() instanceof Inet4Address
                            ? StandardProtocolFamily.INET
                            : StandardProtocolFamily.INET6);
        } catch (UnsupportedOperationException e) {
            throw new IOException("this machine has no IPv6", e);
        }
    }
}
