package dev.luxd.server.coap.tcp;

import dev.luxd.server.coap.transport.CoalescedTask;
import dev.luxd.server.coap.transport.DeadlineTimer;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import org.eclipse.californium.core.coap.MessageFormatException;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.elements.AddressEndpointContext;
import org.jspecify.annotations.Nullable;

/**
 * One client's connection, on the event loop. While the client does not read, or is owed too many answers, its requests
 * are left unread, so that TCP holds it back. The connection is also the source context of its requests, so an answer
 * finds it without a look-up.
 *
 * <p>Reading, handling and writing are separate steps, each of which the loop takes for all connections before the next.
 * Under load that is faster than one connection at a time, as it is for datagrams in {@link UdpSocket}.
 */
final class ServerConnection extends AddressEndpointContext {
    static final int MAX_OPEN_REQUESTS = 8;

    private static final Duration CSM_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(2);
    /** For a client that observes, which is pinged at the idle timeout. */
    private static final Duration OBSERVER_TIMEOUT = IDLE_TIMEOUT.plusMinutes(1);

    private final SocketChannel channel;
    private final TcpEndpoint endpoint;
    private final EventLoop loop;
    private final SelectionKey key;
    private final FrameReader input;
    private final OutputBuffer output;
    private final PeerState peer = new PeerState();
    private final ConnectionObservers observers = new ConnectionObservers();
    private final CoalescedTask handling;
    private final CoalescedTask writing;
    private final DeadlineTimer timer;
    private long heardAtNanos;
    private int openRequests;
    private byte @Nullable [] heldPong;
    private boolean inputEnded;
    private boolean inStep;
    private boolean closed;

    ServerConnection(
            SocketChannel channel, InetSocketAddress address, int maxFrameSize, TcpEndpoint endpoint, EventLoop loop)
            throws IOException {
        super(address);
        this.channel = channel;
        this.endpoint = endpoint;
        this.loop = loop;
        this.input = new FrameReader(maxFrameSize);
        this.output = new OutputBuffer(channel);
        this.handling = new CoalescedTask(loop, closingOnFault(this::handle));
        this.writing = new CoalescedTask(loop, closingOnFault(this::write));
        this.timer = new DeadlineTimer(loop, this::checkSilence);
        this.key = loop.register(channel, SelectionKey.OP_READ, closingOnFault(this::read));
        this.heardAtNanos = loop.clock().nanos();
        timer.fireWithin(CSM_TIMEOUT, heardAtNanos);
        send(Signals.csm(maxFrameSize));
    }

    int maxMessageSize() {
        return peer.maxMessageSize();
    }

    ConnectionObservers observers() {
        return observers;
    }

    boolean isBlocked() {
        return output.isBlocked();
    }

    boolean isClosed() {
        return closed;
    }

    /** Queues a frame. It is written as soon as the other connections have been handled. */
    void send(byte[] frame) {
        if (!closed) {
            try {
                output.add(frame);
                writing.request();
            } catch (IOException e) {
                close();
            }
        }
    }

    /** Called once for each request, when it has been answered or will not be. */
    void requestFinished() {
        openRequests--;
        if (!inStep) {
            handling.request();
        }
    }

    private interface Step {
        void run() throws IOException;
    }

    private Runnable closingOnFault(Step step) {
        return () -> {
            inStep = true;
            try {
                step.run();
            } catch (MessageFormatException fault) {
                abort(Messages.why(fault));
            } catch (IOException lost) {
                close();
            } finally {
                inStep = false;
            }
        };
    }

    /** Runs when the channel is ready. It reads at most once, so that a busy client cannot keep the loop from the others. */
    private void read() throws IOException {
        handling.request();
        if (!closed && output.isBlocked()) {
            output.write();
            if (!output.isBlocked()) {
                heardAtNanos = loop.clock().nanos();
            }
        }
        // Frames that had to wait come first, and may leave no room for more.
        handleFrames();
        if (takesFrames()) {
            inputEnded = channel.read(input.space()) < 0;
        }
    }

    private void handle() {
        writing.request();
        handleFrames();
    }

    private boolean takesFrames() {
        boolean waiting = output.isBlocked() || heldPong != null || openRequests == MAX_OPEN_REQUESTS;
        return !closed && !inputEnded && !waiting;
    }

    private void handleFrames() {
        sendHeldPong();
        for (Frame frame = nextFrame(); frame != null; frame = nextFrame()) {
            heardAtNanos = loop.clock().nanos();
            switch (peer.read(frame)) {
                case REQUEST -> deliver(frame.toRequest());
                case PING -> send(Signals.pong(frame.token(), false));
                case CUSTODY_PING -> {
                    heldPong = Signals.pong(frame.token(), true);
                    sendHeldPong();
                }
                case RELEASE -> inputEnded = true;
                case ABORT -> close();
                case RESPONSE, NOTHING -> {}
            }
        }
    }

    private @Nullable Frame nextFrame() {
        return takesFrames() ? input.next() : null;
    }

    private void deliver(Request request) {
        request.setSourceContext(this);
        openRequests++;
        endpoint.deliver(request, this);
    }

    private void sendHeldPong() {
        if (heldPong != null && openRequests == 0) {
            send(heldPong);
            heldPong = null;
        }
    }

    /** Writes, and then chooses what to wait for. */
    private void write() throws IOException {
        if (closed) {
            return;
        }
        if (!output.isBlocked()) {
            output.write();
        }
        if (output.isBlocked()) {
            key.interestOps(SelectionKey.OP_WRITE);
        } else if (inputEnded && openRequests == 0) {
            close();
        } else {
            key.interestOps(takesFrames() ? SelectionKey.OP_READ : 0);
        }
    }

    private void checkSilence() {
        long nowNanos = loop.clock().nanos();
        Duration silence = Duration.ofNanos(nowNanos - heardAtNanos);
        if (!peer.hasSentCsm()) {
            abort("no CSM within " + CSM_TIMEOUT.toSeconds() + " s");
        } else if (silence.compareTo(IDLE_TIMEOUT) < 0) {
            timer.fireWithin(IDLE_TIMEOUT.minus(silence), nowNanos);
        } else if (observers.hasAny() && silence.compareTo(OBSERVER_TIMEOUT) < 0) {
            timer.fireWithin(OBSERVER_TIMEOUT.minus(silence), nowNanos);
            send(Signals.ping());
        } else {
            release();
        }
    }

    void abort(String reason) {
        closeWith(peer.abortFor(reason));
    }

    void release() {
        closeWith(Signals.release());
    }

    private void closeWith(byte[] lastFrame) {
        try {
            if (!closed) {
                output.add(lastFrame);
                output.write();
            }
        } catch (IOException lost) {
            // The peer is gone, or does not read.
        }
        close();
    }

    private void close() {
        if (closed) {
            return;
        }
        closed = true;
        timer.cancel();
        // Block-wise transfers refer to their connection for a while longer.
        input.discard();
        output.discard();
        observers.cancelAll();
        endpoint.remove(this);
        try {
            channel.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
