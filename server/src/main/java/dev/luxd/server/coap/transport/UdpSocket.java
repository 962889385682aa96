package dev.luxd.server.coap.transport;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;

/** A bound UDP socket that is read on the event loop. If the loop falls behind, the kernel drops datagrams. */
public final class UdpSocket implements AutoCloseable {
    /** Datagrams read in one turn, before other sockets and tasks get theirs. */
    private static final int MAX_DATAGRAMS_PER_TURN = 64;
    /** The size that is requested; the kernel grants at most net.core.rmem_max and wmem_max. */
    private static final int KERNEL_BUFFER_SIZE = 1 << 20;

    private static final int SEND_ATTEMPTS = 5;
    private static final Duration SEND_PAUSE = Duration.ofNanos(200_000);

    private final DatagramChannel channel;
    private final InetSocketAddress address;

    public UdpSocket(InetSocketAddress wanted) throws IOException {
        this(wanted, false);
    }

    /** A shared socket may be bound by other programs too, as a multicast group's must. */
    UdpSocket(InetSocketAddress wanted, boolean shared) throws IOException {
        try {
            channel = DatagramChannel.open(
                    wanted.getAddress() instanceof Inet4Address
                            ? StandardProtocolFamily.INET
                            : StandardProtocolFamily.INET6);
        } catch (UnsupportedOperationException e) {
            throw new IOException("this machine has no IPv6", e);
        }
        try {
            channel.setOption(StandardSocketOptions.SO_REUSEADDR, shared)
                    .setOption(StandardSocketOptions.SO_RCVBUF, KERNEL_BUFFER_SIZE)
                    .setOption(StandardSocketOptions.SO_SNDBUF, KERNEL_BUFFER_SIZE)
                    .bind(wanted);
            address =
                    new InetSocketAddress(wanted.getAddress(), channel.socket().getLocalPort());
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    public InetSocketAddress address() {
        return address;
    }

    public DatagramChannel channel() {
        return channel;
    }

    public void listen(EventLoop loop, BiConsumer<byte[], InetSocketAddress> receiver) throws IOException {
        loop.register(channel, SelectionKey.OP_READ, () -> {
            ByteBuffer buffer = loop.readBuffer();
            try {
                for (int i = 0;
                        i < MAX_DATAGRAMS_PER_TURN
                                && channel.receive(buffer.clear()) instanceof InetSocketAddress source;
                        i++) {
                    byte[] datagram = new byte[buffer.flip().remaining()];
                    buffer.get(datagram);
                    if (datagram.length > 0 && source.getPort() != 0) {
                        receiver.accept(datagram, source);
                    }
                }
            } catch (IOException e) {
                if (channel.isOpen()) {
                    throw new UncheckedIOException(e);
                }
            }
        });
    }

    /** Sends from any thread. If the send buffer stays full for about a millisecond, the datagram is dropped. */
    public void send(ByteBuffer datagram, InetSocketAddress destination) throws IOException {
        for (int attempt = 1; channel.send(datagram, destination) == 0 && attempt < SEND_ATTEMPTS; attempt++) {
            LockSupport.parkNanos(SEND_PAUSE.toNanos());
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
