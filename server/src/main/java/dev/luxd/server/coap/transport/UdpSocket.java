package dev.luxd.server.coap.transport;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A bound UDP socket that is read on the event loop. If the loop falls behind, the kernel drops datagrams.
 *
 * <p>A turn reads what is waiting, then handles it, and then sends the answers. Under load that is a quarter faster than
 * answering each datagram at once: every step's code stays in the processor's caches, and a local client is woken once.
 */
public final class UdpSocket implements AutoCloseable {
    /** Datagrams read in one turn, before other sockets and tasks get theirs. */
    private static final int MAX_DATAGRAMS_PER_TURN = 64;
    /** The size that is requested; the kernel grants at most net.core.rmem_max and wmem_max. */
    private static final int KERNEL_BUFFER_SIZE = 1 << 20;

    private static final int SEND_ATTEMPTS = 5;
    private static final Duration SEND_PAUSE = Duration.ofNanos(200_000);

    private record Datagram(ByteBuffer bytes, InetSocketAddress peer) {}

    private final DatagramChannel channel;
    private final InetSocketAddress address;
    private final Queue<Datagram> received = new ArrayDeque<>();
    private final Queue<Datagram> answers = new ArrayDeque<>();

    /** The loop's thread while it handles this socket's datagrams. No other thread can find itself here. */
    private @Nullable Thread handlingThread;

    public UdpSocket(InetSocketAddress wanted) throws IOException {
        this(wanted, false);
    }

    /** A shared socket may be bound by other programs too, as a multicast group's must. */
    UdpSocket(InetSocketAddress wanted, boolean shared) throws IOException {
        channel = ChannelFactory.openFor(wanted, DatagramChannel::open);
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
            receiveWaiting(loop);
            handleReceived(loop, receiver);
            sendAnswers();
        });
    }

    private void receiveWaiting(EventLoop loop) {
        ByteBuffer buffer = loop.readBuffer();
        try {
            for (int i = 0;
                    i < MAX_DATAGRAMS_PER_TURN && channel.receive(buffer.clear()) instanceof InetSocketAddress source;
                    i++) {
                if (buffer.flip().hasRemaining() && source.getPort() != 0) {
                    received.add(
                            new Datagram(ByteBuffer.allocate(buffer.remaining()).put(buffer), source));
                }
            }
        } catch (IOException e) {
            if (channel.isOpen()) {
                loop.logBug(new UncheckedIOException(e));
            }
        }
    }

    private void handleReceived(EventLoop loop, BiConsumer<byte[], InetSocketAddress> receiver) {
        handlingThread = Thread.currentThread();
        while (!received.isEmpty()) {
            Datagram next = received.remove();
            loop.runLoggingBugs(() -> receiver.accept(next.bytes().array(), next.peer()));
        }
        handlingThread = null;
    }

    private void sendAnswers() {
        for (Datagram next = answers.poll(); next != null; next = answers.poll()) {
            try {
                sendNow(next.bytes(), next.peer());
            } catch (IOException unreachable) {
                // To the peer this is a lost datagram, after which it asks again.
            }
        }
    }

    /**
     * Sends from any thread. The caller must leave the bytes as they are, since an answer is held until the end of the turn.
     *
     * @throws IOException if the datagram was to go at once, and could not
     */
    public void send(ByteBuffer datagram, InetSocketAddress destination) throws IOException {
        if (Thread.currentThread().equals(handlingThread)) {
            answers.add(new Datagram(datagram, destination));
        } else {
            sendNow(datagram, destination);
        }
    }

    /** If the send buffer stays full for about a millisecond, the datagram is dropped. */
    private void sendNow(ByteBuffer datagram, InetSocketAddress destination) throws IOException {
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
