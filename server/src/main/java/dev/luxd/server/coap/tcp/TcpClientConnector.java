package dev.luxd.server.coap.tcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.Threads;
import dev.luxd.server.coap.message.OptionCursor;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.Consumer;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.MessageFormatException;
import org.eclipse.californium.elements.Connector;
import org.eclipse.californium.elements.EndpointContext;
import org.eclipse.californium.elements.EndpointContextMatcher;
import org.eclipse.californium.elements.RawData;
import org.eclipse.californium.elements.RawDataChannel;
import org.eclipse.californium.elements.TcpEndpointContext;
import org.eclipse.californium.elements.util.ClockUtil;
import org.jspecify.annotations.Nullable;

/** One connection to a server, for a Californium client. Californium's own TCP connector has no signalling. */
public final class TcpClientConnector implements Connector {
    /** Asking for more would offer BERT (RFC 8323, section 6), which brings a client nothing. */
    private static final int OFFERED_MESSAGE_SIZE = Signals.BASE_MESSAGE_SIZE;
    /** A server that sends more than was offered is still understood. */
    private static final int MAX_FRAME_SIZE = 1 << 20;

    private static final int MAX_DIAGNOSTIC_LENGTH = 200;

    private final Socket socket = new Socket(Proxy.NO_PROXY);
    private final PeerState peer = new PeerState();
    private final InetSocketAddress server;
    private final Duration connectTimeout;
    private final Consumer<IOException> onLoss;
    private final EndpointContext context;
    private RawDataChannel receiver = data -> {};
    private volatile @Nullable IOException loss;

    /** {@code onLoss} is told, on another thread, why the connection has ended. */
    public TcpClientConnector(InetSocketAddress server, Duration connectTimeout, Consumer<IOException> onLoss) {
        this.server = server;
        this.connectTimeout = connectTimeout;
        this.onLoss = onLoss;
        this.context = new TcpEndpointContext(server, "only", 0);
    }

    @Override
    public void start() throws IOException {
        socket.setTcpNoDelay(true);
        socket.connect(server, (int) Math.max(1, Math.min(connectTimeout.toMillis(), Integer.MAX_VALUE)));
        tryWrite(Signals.csm(OFFERED_MESSAGE_SIZE));
        Threads.named("coap-tcp").newThread(this::receive).start();
    }

    private void receive() {
        try {
            readFrames(socket.getInputStream());
        } catch (MessageFormatException fault) {
            tryWrite(peer.abortFor(Messages.why(fault)));
            report(new IOException("it does not speak CoAP over TCP: " + Messages.why(fault)));
        } catch (IOException e) {
            report(e);
        }
    }

    private void report(IOException reason) {
        loss = reason;
        onLoss.accept(reason);
    }

    /** Ends only by throwing. */
    private void readFrames(InputStream in) throws IOException {
        FrameReader reader = new FrameReader(MAX_FRAME_SIZE);
        while (true) {
            ByteBuffer space = reader.space();
            int count = in.read(space.array(), space.arrayOffset() + space.position(), space.remaining());
            if (count < 0) {
                throw new IOException("it closed the connection");
            }
            space.position(space.position() + count);
            for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
                handle(frame);
            }
        }
    }

    private void handle(Frame frame) throws IOException {
        switch (peer.read(frame)) {
            case RESPONSE ->
                receiver.receiveData(
                        RawData.inbound(frame.bytes(), context, false, ClockUtil.nanoRealtime(), getAddress()));
            case PING, CUSTODY_PING -> tryWrite(Signals.pong(frame.token(), false));
            case ABORT -> throw new IOException("it aborted the connection: " + diagnostic(frame));
            // After a Release, open requests may still be answered. Closing follows with the session.
            case REQUEST, RELEASE, NOTHING -> {}
        }
    }

    private static String diagnostic(Frame abort) {
        OptionCursor options = abort.options();
        while (options.next()) {
            // The text follows the options.
        }
        String text = new String(options.payload(), UTF_8);
        return Messages.printable(text.substring(0, Math.min(text.length(), MAX_DIAGNOSTIC_LENGTH)));
    }

    /** A failure is left for the reading thread to report, which may have its reason from an Abort. */
    private synchronized boolean tryWrite(byte[] frame) {
        try {
            socket.getOutputStream().write(frame);
            return true;
        } catch (IOException lost) {
            return false;
        }
    }

    @Override
    public void send(RawData message) {
        IOException earlier = loss;
        if (earlier != null) {
            message.onError(earlier);
            return;
        }
        message.onContextEstablished(context);
        if (tryWrite(message.getBytes())) {
            message.onSent();
        }
    }

    @Override
    public void setRawDataReceiver(RawDataChannel handler) {
        receiver = handler;
    }

    @Override
    public void setEndpointContextMatcher(EndpointContextMatcher matcher) {
        // There is only one connection that a message could go to.
    }

    @Override
    public void processDatagram(DatagramPacket datagram) {
        throw new UnsupportedOperationException("TCP has no datagrams");
    }

    @Override
    public InetSocketAddress getAddress() {
        return new InetSocketAddress(socket.getLocalAddress(), Math.max(0, socket.getLocalPort()));
    }

    @Override
    public String getProtocol() {
        return CoAP.PROTOCOL_TCP;
    }

    @Override
    public boolean isRunning() {
        return socket.isConnected() && !socket.isClosed();
    }

    @Override
    public void stop() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void destroy() {
        stop();
    }
}
