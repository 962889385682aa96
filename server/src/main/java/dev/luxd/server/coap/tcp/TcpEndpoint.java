package dev.luxd.server.coap.tcp;

import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.coap.message.OptionCursor;
import dev.luxd.server.coap.transport.CaliforniumSettings;
import dev.luxd.server.coap.transport.ChannelFactory;
import dev.luxd.server.coap.transport.DeadlineTimer;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.coap.transport.PayloadBudget;
import dev.luxd.server.coap.transport.Transport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.observe.ObserveRelation;
import org.eclipse.californium.core.server.MessageDeliverer;
import org.eclipse.californium.core.server.resources.ObservableResource;
import org.eclipse.californium.elements.EndpointContext;
import org.eclipse.californium.elements.config.Configuration;

/**
 * A listening TCP socket and its connections. Requests go straight to the deliverer: with nothing to match,
 * acknowledge or retransmit, Californium's layers would have no work to do.
 */
public final class TcpEndpoint implements Transport {
    /** A longer body goes in blocks, which keeps the output that a connection may hold small. */
    private static final PayloadBudget LARGEST_BUDGET = new PayloadBudget(4096);
    /** The longest header, code, token and payload marker. */
    private static final int FRAME_OVERHEAD = 3 + 1 + 8 + 1;

    private static final int KERNEL_BUFFER_SIZE = 65_536;
    private static final int MAX_ACCEPTS_PER_TURN = 16;
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(1);

    private final Configuration settings = CaliforniumSettings.coap();
    private final Set<ServerConnection> connections = new HashSet<>();
    private final ServerSocketChannel listener;
    private final InetSocketAddress address;
    private final int maxFrameSize;
    private final ConnectionLimit limit;
    private final EventLoop loop;
    private final MessageDeliverer deliverer;

    /** Binds the address, and accepts connections as soon as the loop runs. */
    public TcpEndpoint(
            InetSocketAddress wanted,
            int maxBodySize,
            ConnectionLimit limit,
            EventLoop loop,
            Function<Transport, MessageDeliverer> delivererFor)
            throws IOException {
        this.maxFrameSize =
                Math.max(Signals.BASE_MESSAGE_SIZE, FRAME_OVERHEAD + OptionCursor.MAX_OPTION_BYTES + maxBodySize);
        this.limit = limit;
        this.loop = loop;
        this.listener = bind(wanted);
        this.address =
                new InetSocketAddress(wanted.getAddress(), listener.socket().getLocalPort());
        this.deliverer = delivererFor.apply(this);
        loop.register(listener, SelectionKey.OP_ACCEPT, this::acceptWaiting);
    }

    private static ServerSocketChannel bind(InetSocketAddress wanted) throws IOException {
        ServerSocketChannel channel = ChannelFactory.openFor(wanted, ServerSocketChannel::open);
        try {
            return channel.setOption(StandardSocketOptions.SO_RCVBUF, KERNEL_BUFFER_SIZE)
                    .bind(wanted, ConnectionLimit.MAX_CONNECTIONS);
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    public InetSocketAddress address() {
        return address;
    }

    private void acceptWaiting() {
        try {
            for (int i = 0; i < MAX_ACCEPTS_PER_TURN && listener.isOpen(); i++) {
                SocketChannel channel = listener.accept();
                if (channel == null) {
                    return;
                }
                accept(channel);
            }
        } catch (IOException outOfDescriptors) {
            pauseAccepting();
        }
    }

    private void accept(SocketChannel channel) throws IOException {
        try {
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true)
                    .setOption(StandardSocketOptions.SO_SNDBUF, KERNEL_BUFFER_SIZE);
            InetSocketAddress peer = (InetSocketAddress) channel.getRemoteAddress();
            ServerConnection connection = new ServerConnection(channel, peer, maxFrameSize, this, loop);
            connections.add(connection);
            limit.add(peer.getAddress()).ifPresent(connection::abort);
        } catch (IOException alreadyLost) {
            channel.close();
        }
    }

    /** The connection that could not be accepted still waits, so the loop would otherwise spin on it. */
    private void pauseAccepting() {
        SelectionKey key = loop.keyOf(listener).interestOps(0);
        new DeadlineTimer(loop, () -> {
                    if (key.isValid()) {
                        key.interestOps(SelectionKey.OP_ACCEPT);
                    }
                })
                .fireWithin(PAUSE_AFTER_FAILURE, loop.clock().nanos());
    }

    void deliver(Request request, ServerConnection connection) {
        request.setLocalAddress(address);
        deliverer.deliverRequest(new Exchange(request, connection, Exchange.Origin.REMOTE, null));
    }

    void remove(ServerConnection connection) {
        connections.remove(connection);
        limit.remove(connection.getPeerAddress().getAddress());
    }

    @Override
    public void respond(Exchange exchange, Response response) {
        ServerConnection connection = connectionOf(exchange);
        ObserveRelation relation = exchange.getRelation();
        if (relation != null && relation.onResponse(response) == ObserveRelation.State.CANCELED) {
            return;
        }
        connection.send(Frame.encode(response, exchange.getRequest().getToken()));
        if (exchange.getResponse() == null) {
            exchange.setResponse(response);
            connection.requestFinished();
        }
        // A registration that had to wait for content may outlive its connection.
        if (relation != null && (response.isError() || connection.isClosed())) {
            relation.cancel();
        }
    }

    @Override
    public void withholdResponse(Exchange exchange) {
        connectionOf(exchange).requestFinished();
    }

    @Override
    public PayloadBudget payloadBudget(EndpointContext peer) {
        return LARGEST_BUDGET.within(((ServerConnection) peer).maxMessageSize());
    }

    @Override
    public boolean isReliable() {
        return true;
    }

    @Override
    public boolean isBlocked(EndpointContext peer) {
        return ((ServerConnection) peer).isBlocked();
    }

    @Override
    public Optional<DtlsClient> authenticatedClient(EndpointContext peer) {
        return Optional.empty();
    }

    @Override
    public void addObservation(Exchange exchange, ObservableResource observation) {
        connectionOf(exchange).observers().add(exchange, observation, settings);
    }

    @Override
    public void forgetRequest(Exchange exchange) {
        // TCP delivers no duplicates, so no request is remembered.
    }

    private static ServerConnection connectionOf(Exchange exchange) {
        return (ServerConnection) exchange.getPeersIdentity();
    }

    /** Stops listening, and releases every connection. Call it on the loop, or when that does not run. */
    public void close() {
        List.copyOf(connections).forEach(ServerConnection::release);
        try {
            listener.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
