package dev.luxd.server.web;

import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.Configuration.Bind;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Serves a {@link ResourceTree} over HTTP or HTTPS, with a thread for each connection. Until the first request it is only a listening socket. */
public final class WebService implements AutoCloseable {
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(10);

    private final Configuration.Web config;
    private final HttpWorkerPool workers;
    private final Supplier<HttpRouter> routerFactory;
    private final ConnectionTable connections = new ConnectionTable();
    private final List<HttpListener> listeners = new CopyOnWriteArrayList<>();
    private Optional<SSLSocketFactory> tls = Optional.empty();
    private @Nullable HttpRouter router;

    /** Nothing is bound until {@link #start}. */
    public WebService(Configuration all, ResourceTree tree, ServerCounters counters, WritePolicy writePolicy) {
        this.config = all.web().orElseThrow();
        // The thread of a connection that has just been closed may not be free yet.
        this.workers = new HttpWorkerPool(2 * ConnectionTable.MAX_CONNECTIONS, REQUEST_TIMEOUT);
        this.routerFactory = () -> new HttpRouter(all, tree, counters, writePolicy, workers);
    }

    /**
     * Binds every address and begins to answer.
     *
     * @throws IOException if the port is taken
     */
    public void start() throws IOException {
        if (config.key().isPresent()) {
            tls = Optional.of(ServerTls.sockets(config.key().get()));
        }
        if (config.bind() instanceof Bind.All) {
            listen(new InetSocketAddress(0).getAddress());
        } else if (config.bind() instanceof Bind.Listed listed) {
            for (InetAddress address : listed.addresses()) {
                listen(address);
            }
        } else {
            for (InetAddress address : Addresses.LOOPBACK) {
                if (isUsable(address)) {
                    listen(address);
                }
            }
        }
    }

    /** Where a browser finds the page. */
    public List<URI> uris() {
        return listeners.stream()
                .map(HttpListener::address)
                .flatMap(socket -> reachable(socket.getAddress())
                        .map(address ->
                                Addresses.uri(config.scheme(), new InetSocketAddress(address, socket.getPort()))))
                .toList();
    }

    /** Browsers cannot name the interface of a link-local address. */
    private static Stream<InetAddress> reachable(InetAddress bound) {
        return bound.isAnyLocalAddress()
                ? Addresses.interfaces().stream()
                        .flatMap(NetworkInterface::inetAddresses)
                        .filter(address -> !address.isLinkLocalAddress())
                        .map(Addresses::plain)
                        .sorted(Comparator.comparing(address -> address instanceof Inet6Address))
                : Stream.of(bound);
    }

    private void listen(InetAddress address) throws IOException {
        // A port of 0 becomes the one that the first address is given.
        int port =
                listeners.isEmpty() ? config.port() : listeners.get(0).address().getPort();
        InetSocketAddress socket = new InetSocketAddress(address, port);
        try {
            listeners.add(new HttpListener(socket, this::accept));
        } catch (IOException e) {
            String advice = isUsable(address)
                    ? "stop what has the port, or choose another with --web-port"
                    : "list only this machine's addresses under 'bind', or use 'bind: all'";
            throw new IOException(
                    "cannot listen on " + Addresses.uri(config.scheme(), socket) + ": " + Messages.why(e) + "; "
                            + advice,
                    e);
        }
    }

    private static boolean isUsable(InetAddress address) {
        try {
            new ServerSocket(0, 1, address).close();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private void accept(Socket socket) {
        connections.admit(socket.getInetAddress(), socket).ifPresent(entry -> {
            try {
                workers.execute(() -> serve(socket, entry));
            } catch (RejectedExecutionException e) {
                entry.close();
            }
        });
    }

    private void serve(Socket socket, ConnectionTable.Entry entry) {
        try (entry) {
            Optional<HttpConnection> opened = HttpConnection.open(socket, tls);
            if (opened.isPresent()) {
                answerRequests(opened.get(), entry);
                opened.get().finish();
            }
        } catch (IOException e) {
            // Routine: the peer has gone, has run out of time, or distrusts the certificate.
            LoggerFactory.getLogger("web").debug("a connection has ended: {}", Messages.why(e));
        }
    }

    /** The wait for a request and its answer each have the whole timeout. */
    private void answerRequests(HttpConnection connection, ConnectionTable.Entry entry) throws IOException {
        Optional<HttpCall> call;
        do {
            call = connection.receive().map(request -> new HttpCall(connection, request));
            if (call.isPresent()) {
                entry.setIdle(false);
                workers.progress();
                router().answer(call.get());
                entry.setIdle(true);
                workers.progress();
            }
        } while (call.isPresent() && call.get().keepsConnection());
    }

    private synchronized HttpRouter router() {
        if (router == null) {
            router = routerFactory.get();
        }
        return router;
    }

    @Override
    public void close() {
        listeners.forEach(HttpListener::close);
        workers.close();
        connections.closeAll();
        synchronized (this) {
            if (router != null) {
                router.stopListening();
            }
        }
    }
}
