package dev.luxd.server.coap.dtls;

import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.coap.transport.UdpSocket;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.eclipse.californium.core.coap.Message;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.interceptors.MessageInterceptor;
import org.eclipse.californium.core.network.interceptors.MessageInterceptorAdapter;
import org.eclipse.californium.elements.Definition;
import org.eclipse.californium.elements.DtlsEndpointContext;
import org.eclipse.californium.elements.EndpointContext;
import org.eclipse.californium.elements.EndpointContextMatcher;
import org.eclipse.californium.elements.MapBasedEndpointContext;
import org.eclipse.californium.elements.StrictDtlsEndpointContextMatcher;
import org.eclipse.californium.elements.util.Bytes;
import org.eclipse.californium.elements.util.Filter;
import org.eclipse.californium.scandium.DTLSConnector;
import org.eclipse.californium.scandium.config.DtlsConnectorConfig;
import org.eclipse.californium.scandium.dtls.ClientHello;
import org.eclipse.californium.scandium.dtls.Connection;
import org.eclipse.californium.scandium.dtls.ConnectionId;
import org.eclipse.californium.scandium.dtls.ContentType;
import org.eclipse.californium.scandium.dtls.Record;
import org.eclipse.californium.scandium.dtls.ResumptionSupportingConnectionStore;
import org.jspecify.annotations.Nullable;

/** Scandium on one socket. Data is decrypted and encrypted on the event loop; handshakes, which are slow, off it. */
public final class DtlsServerConnector extends DTLSConnector {
    /**
     * Scandium remembers finished handshakes for minutes. Clearing them regularly keeps a flood from filling the heap.
     */
    private static final int CLEAR_HISTORY_AFTER_DATAGRAMS = 2048;

    private final UdpSocket socket;
    private final EventLoop loop;
    private final ResumptionSupportingConnectionStore connections;
    private final HandshakeExecutor handshakeExecutor;
    private final HandshakeLimit limit;
    private final LoopbackHandshakes loopbackHandshakes;
    private int handshakeDatagrams;
    private boolean readingHandshake;
    /** Checking or handing out a cookie costs less than passing it to another thread, where a flood would queue up. */
    private boolean nextTaskChecksCookie;

    DtlsServerConnector(
            DtlsConnectorConfig config,
            UdpSocket socket,
            EventLoop loop,
            HandshakeExecutor handshakeExecutor,
            HandshakeLimit limit) {
        this(config, createConnectionStore(config), socket, loop, handshakeExecutor, limit);
    }

    private DtlsServerConnector(
            DtlsConnectorConfig config,
            ResumptionSupportingConnectionStore connections,
            UdpSocket socket,
            EventLoop loop,
            HandshakeExecutor handshakeExecutor,
            HandshakeLimit limit) {
        super(config, connections);
        this.socket = socket;
        this.loop = loop;
        this.connections = connections;
        this.handshakeExecutor = handshakeExecutor;
        this.limit = limit;
        this.loopbackHandshakes = new LoopbackHandshakes(connections, loop.clock());
        setExecutor(new ExecutorServiceAdapter(task -> {
            if (loop.isCurrent() && (!readingHandshake || nextTaskChecksCookie)) {
                nextTaskChecksCookie = false;
                task.run();
            } else {
                handshakeExecutor.execute(task);
            }
        }));
        // Scandium keeps closed connections for resumption. That is switched off, so they would only fill the store.
        setAlertHandler((peer, alert) -> {
            Connection connection = peer == null ? null : connections.get(peer);
            if (connection != null && connection.isClosed()) {
                connections.remove(connection, true);
            }
        });
    }

    /**
     * Identifies a peer by its connection id, if it has one, so that ACKs still match after a NAT changes its address.
     */
    static EndpointContextMatcher matcher() {
        return new StrictDtlsEndpointContextMatcher() {
            @Override
            public Object getEndpointIdentity(EndpointContext context) {
                Bytes cid = context.get(DtlsEndpointContext.KEY_READ_CONNECTION_ID);
                return cid == null ? super.getEndpointIdentity(context) : cid;
            }
        };
    }

    /**
     * Sends notifications and pings to the connection's current address, which may have changed since it registered.
     */
    MessageInterceptor addressUpdater() {
        return new MessageInterceptorAdapter() {
            @Override
            public void sendResponse(Response response) {
                updateDestination(response);
            }

            @Override
            public void sendRequest(Request request) {
                updateDestination(request);
            }
        };
    }

    /** Ends the connections of clients that are no longer trusted, and tells them so. */
    public void disconnectUnless(Predicate<DtlsClient> trusted) {
        Future<Void> unused = startForEach((Filter<Connection>) connection -> {
            if (connection.hasEstablishedDtlsContext()
                    && DtlsAuthenticator.clientOf(connection.getEstablishedPeerIdentity())
                            .filter(trusted)
                            .isEmpty()) {
                Optional.ofNullable(connection.getPeerAddress()).ifPresent(this::close);
                // Queued behind the close_notify, which needs the connection's keys.
                connection.getExecutor().execute(() -> connections.remove(connection, true));
            }
            return false;
        });
    }

    private void updateDestination(Message message) {
        EndpointContext context = message.getEffectiveDestinationContext();
        Connection connection = context.get(DtlsEndpointContext.KEY_READ_CONNECTION_ID) instanceof ConnectionId cid
                ? connections.get(cid)
                : null;
        InetSocketAddress currentAddress = connection == null ? null : connection.getPeerAddress();
        if (currentAddress != null && !currentAddress.equals(context.getPeerAddress())) {
            MapBasedEndpointContext.Attributes attributes = new MapBasedEndpointContext.Attributes();
            context.entries().keySet().forEach(key -> copy(key, context, attributes));
            message.setEffectiveDestinationContext(
                    new MapBasedEndpointContext(currentAddress, context.getPeerIdentity(), attributes));
        }
    }

    private static <T> void copy(Definition<T> key, EndpointContext from, MapBasedEndpointContext.Attributes to) {
        to.add(key, from.get(key));
    }

    @Override
    protected void start(InetSocketAddress address) throws IOException {
        init(socket.address(), socket.channel().socket(), null);
        socket.listen(loop, (datagram, source) -> {
            readingHandshake = datagram[0] == ContentType.HANDSHAKE.getCode()
                    || datagram[0] == ContentType.CHANGE_CIPHER_SPEC.getCode();
            if (readingHandshake && handshakeExecutor.isFull()) {
                readingHandshake = false;
                return;
            }
            if (readingHandshake && ++handshakeDatagrams % CLEAR_HISTORY_AFTER_DATAGRAMS == 0) {
                clearRecentHandshakes();
            }
            try {
                processDatagram(new DatagramPacket(datagram, datagram.length, source));
            } catch (IllegalArgumentException truncated) {
                // Scandium throws this for a record that ends inside its header. The datagram is dropped.
            } finally {
                readingHandshake = false;
                nextTaskChecksCookie = false;
            }
        });
    }

    @Override
    protected void processRecords(List<Record> records, InetSocketAddress peer, @Nullable InetSocketAddress router) {
        // Without a connection, which takes a valid cookie, handshake records cause no work.
        if (readingHandshake
                && connections.get(peer) != null
                && !limit.takeRecords(peer.getAddress(), records.size())) {
            return;
        }
        if (records.size() == 1 && records.get(0).isNewClientHello()) {
            ServerNameFilter.withoutServerName(records.get(0)).ifPresent(hello -> processHello(hello, peer, router));
        } else {
            super.processRecords(records, peer, router);
        }
    }

    private void processHello(Record hello, InetSocketAddress peer, @Nullable InetSocketAddress router) {
        boolean hasCookie = hello.getFragment() instanceof ClientHello parsed && parsed.hasCookie();
        if (hasCookie && !(limit.allowsHandshake(peer.getAddress()) && loopbackHandshakes.allows(peer.getAddress()))) {
            return;
        }
        Connection before = connections.get(peer);
        nextTaskChecksCookie = true;
        super.processRecords(List.of(hello), peer, router);
        // Scandium makes a new connection only for a valid cookie.
        Connection after = connections.get(peer);
        if (after != null && !after.equals(before)) {
            limit.countHandshake(peer.getAddress());
            loopbackHandshakes.add(peer.getAddress(), after);
        }
    }

    @Override
    protected void sendNextDatagramOverNetwork(DatagramPacket packet) throws IOException {
        socket.send(ByteBuffer.wrap(packet.getData(), packet.getOffset(), packet.getLength()), (InetSocketAddress)
                packet.getSocketAddress());
    }

    /** Presents an executor as the ExecutorService that Scandium needs, without letting Scandium shut it down. */
    private static final class ExecutorServiceAdapter extends AbstractExecutorService {
        private final Executor executor;

        ExecutorServiceAdapter(Executor executor) {
            this.executor = executor;
        }

        @Override
        public void execute(Runnable task) {
            executor.execute(task);
        }

        @Override
        public void shutdown() {}

        @Override
        public List<Runnable> shutdownNow() {
            return List.of();
        }

        @Override
        public boolean isShutdown() {
            return false;
        }

        @Override
        public boolean isTerminated() {
            return false;
        }

        @Override
        public boolean awaitTermination(long timeout, TimeUnit unit) {
            return false;
        }
    }
}
