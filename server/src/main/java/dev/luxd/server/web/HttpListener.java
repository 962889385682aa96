package dev.luxd.server.web;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Threads;
import dev.luxd.server.text.Messages;
import dev.luxd.server.text.ThrottledLog;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** A listening socket and the thread that waits on it. It is a channel, so that an interrupt closes the sockets it accepts. */
final class HttpListener implements AutoCloseable {
    private static final int BACKLOG = 128;
    /** Accepting fails while the process has no file descriptor left, which trying again at once does not mend. */
    private static final Duration RETRY_DELAY = Duration.ofSeconds(1);

    private final ThrottledLog faults = new ThrottledLog(LoggerFactory.getLogger("web"), Timebase.SYSTEM);
    private final ServerSocketChannel channel = ServerSocketChannel.open();
    private final InetSocketAddress address;
    private final Thread thread;

    /** Binds, and begins to accept. The receiver must not block. */
    HttpListener(InetSocketAddress wanted, Consumer<Socket> receiver) throws IOException {
        try {
            address = (InetSocketAddress) channel.bind(wanted, BACKLOG).getLocalAddress();
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
        thread = Threads.named("web-listener").newThread(() -> accept(receiver));
        thread.start();
    }

    InetSocketAddress address() {
        return address;
    }

    private void accept(Consumer<Socket> receiver) {
        while (channel.isOpen()) {
            try {
                receiver.accept(channel.accept().socket());
            } catch (IOException e) {
                if (channel.isOpen()) {
                    faults.warn("cannot accept a connection: " + Messages.why(e), null);
                    Timebase.SYSTEM.sleep(RETRY_DELAY);
                }
            }
        }
    }

    /** The port is free when this returns. */
    @Override
    public void close() {
        thread.interrupt();
        Threads.join(thread, Duration.ofSeconds(3));
    }
}
