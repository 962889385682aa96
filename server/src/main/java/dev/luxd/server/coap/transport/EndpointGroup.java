package dev.luxd.server.coap.transport;

import dev.luxd.server.net.Addresses;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One port, with an endpoint for each address. A wildcard socket would be simpler, but may answer from another address
 * than the one that was asked, and clients drop that.
 */
public final class EndpointGroup implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("coap");

    /** How long an endpoint outlives its socket: longer than the longest gap between messages to an observer. */
    private static final Duration RETIREMENT_DELAY = Duration.ofMinutes(5);

    private record Bound(UdpSocket socket, EventLoopEndpoint endpoint) {}

    private final String scheme;
    private final Function<UdpSocket, EventLoopEndpoint> factory;
    /** By {@link Addresses#key}. */
    private final Map<String, Bound> endpoints = Collections.synchronizedMap(new LinkedHashMap<>());

    private final Set<EventLoopEndpoint> retired = ConcurrentHashMap.newKeySet();
    private final Set<String> loggedFailures = new HashSet<>();
    private final EventLoop loop;
    private int port;

    /** If the port is 0, the system chooses one for the first address, and the other addresses use the same. */
    public EndpointGroup(String scheme, int port, EventLoop loop, Function<UdpSocket, EventLoopEndpoint> factory) {
        this.scheme = scheme;
        this.port = port;
        this.loop = loop;
        this.factory = factory;
    }

    int port() {
        return port;
    }

    public List<EventLoopEndpoint> endpoints() {
        return List.copyOf(endpoints.values()).stream().map(Bound::endpoint).toList();
    }

    public List<URI> uris() {
        return endpoints().stream()
                .map(endpoint -> Addresses.uri(scheme, endpoint.getAddress()))
                .toList();
    }

    /**
     * Binds at start-up.
     *
     * @param required whether an address that the machine cannot use yet is an error too, and not only a taken port
     */
    public void open(InetAddress address, boolean required) throws IOException {
        try {
            bind(address);
        } catch (IOException e) {
            if (required || isUsable(address)) {
                URI uri = Addresses.uri(scheme, new InetSocketAddress(address, port));
                String option = scheme.equals("coap") ? "--port" : "--dtls-port";
                String advice = isUsable(address)
                        ? "stop what has the port, or choose another with " + option
                        : "list only this machine's addresses under 'bind', or use 'bind: all'";
                throw new IOException("cannot listen on " + uri + ": " + Messages.why(e) + "; " + advice, e);
            }
        }
    }

    /** Follows the machine's addresses as they come and go. */
    public void follow(List<InetAddress> addresses) {
        Set<String> wanted = addresses.stream().map(Addresses::key).collect(Collectors.toSet());
        for (String gone : List.copyOf(endpoints.keySet())) {
            if (!wanted.contains(gone)) {
                retire(Objects.requireNonNull(endpoints.remove(gone)));
            }
        }
        loggedFailures.retainAll(wanted);
        for (InetAddress address : addresses) {
            try {
                if (!endpoints.containsKey(Addresses.key(address))) {
                    LOG.info("listening on {}", Addresses.uri(scheme, bind(address)));
                }
            } catch (IOException e) {
                // A new IPv6 address cannot be bound until it is known to be unique; the next round tries again.
                if (isUsable(address) && loggedFailures.add(Addresses.key(address))) {
                    LOG.warn(
                            "cannot listen on {}: {}",
                            Addresses.uri(scheme, new InetSocketAddress(address, port)),
                            Messages.why(e));
                }
            }
        }
    }

    /**
     * Closes the socket now and destroys the endpoint later. Meanwhile each observation ends when a send fails; a
     * destroyed endpoint would leave them registered.
     */
    private void retire(Bound gone) {
        LOG.info(
                "no longer listening on {}", Addresses.uri(scheme, gone.socket().address()));
        gone.socket().close();
        retired.add(gone.endpoint());
        DeadlineTimer timer = new DeadlineTimer(loop, () -> {
            retired.remove(gone.endpoint());
            gone.endpoint().destroy();
        });
        loop.execute(() -> timer.fireWithin(RETIREMENT_DELAY, loop.clock().nanos()));
    }

    private InetSocketAddress bind(InetAddress address) throws IOException {
        UdpSocket socket = new UdpSocket(new InetSocketAddress(address, port));
        port = socket.address().getPort();
        EventLoopEndpoint endpoint = factory.apply(socket);
        endpoint.start();
        endpoints.put(Addresses.key(address), new Bound(socket, endpoint));
        return socket.address();
    }

    /**
     * Whether any port can be bound at this address. This tells a taken port from an absent address without parsing
     * the system's error message, which may be translated.
     */
    private static boolean isUsable(InetAddress address) {
        try {
            new UdpSocket(new InetSocketAddress(address, 0)).close();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public void close() {
        endpoints().forEach(EventLoopEndpoint::destroy);
        retired.forEach(EventLoopEndpoint::destroy);
    }
}
