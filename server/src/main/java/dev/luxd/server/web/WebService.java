package dev.luxd.server.web;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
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
import java.net.URI;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Serves a {@link ResourceTree} over HTTP. Until the first request it is only a listening socket. */
public final class WebService implements AutoCloseable {
    static final int MAX_CONNECTIONS = 64;
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(10);

    private final Configuration.Web config;
    private final HttpWorkerPool workers;
    private final Supplier<HttpRouter> factory;
    private final List<HttpServer> servers = new CopyOnWriteArrayList<>();
    private @Nullable HttpRouter routes;

    /** Nothing is bound until {@link #start}. */
    public WebService(Configuration all, ResourceTree tree, ServerCounters counters, WritePolicy writePolicy) {
        this.config = all.web().orElseThrow();
        this.workers = new HttpWorkerPool(MAX_CONNECTIONS, REQUEST_TIMEOUT);
        this.factory = () -> new HttpRouter(all, tree, counters, writePolicy, workers);
    }

    /**
     * Binds every address and begins to answer.
     *
     * @throws IOException if the port is taken
     */
    public void start() throws IOException {
        // The JDK's server takes its limits only as system properties, which it reads once.
        Map.of(
                        "jdk.httpserver.maxConnections",
                        "" + MAX_CONNECTIONS,
                        "sun.net.httpserver.idleInterval",
                        "" + REQUEST_TIMEOUT.toSeconds(),
                        "sun.net.httpserver.maxReqHeaderSize",
                        "32768",
                        "sun.net.httpserver.nodelay",
                        "true")
                .forEach(System.getProperties()::putIfAbsent);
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
        return servers.stream()
                .map(HttpServer::getAddress)
                .flatMap(socket -> reachable(socket.getAddress())
                        .map(address -> Addresses.uri("http", new InetSocketAddress(address, socket.getPort()))))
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
                servers.isEmpty() ? config.port() : servers.get(0).getAddress().getPort();
        InetSocketAddress socket = new InetSocketAddress(address, port);
        HttpServer server;
        try {
            server = HttpServer.create(socket, MAX_CONNECTIONS);
        } catch (IOException e) {
            String advice = isUsable(address)
                    ? "stop what has the port, or choose another with --web-port"
                    : "list only this machine's addresses under 'bind', or use 'bind: all'";
            throw new IOException(
                    "cannot listen on " + Addresses.uri("http", socket) + ": " + Messages.why(e) + "; " + advice, e);
        }
        server.setExecutor(workers);
        server.createContext("/", this::handle);
        server.start();
        servers.add(server);
    }

    private static boolean isUsable(InetAddress address) {
        try {
            new ServerSocket(0, 1, address).close();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private void handle(HttpExchange exchange) throws IOException {
        routes().answer(new HttpCall(exchange));
    }

    private synchronized HttpRouter routes() {
        if (routes == null) {
            routes = factory.get();
        }
        return routes;
    }

    @Override
    public void close() {
        workers.close();
        servers.forEach(server -> server.stop(0));
    }
}
