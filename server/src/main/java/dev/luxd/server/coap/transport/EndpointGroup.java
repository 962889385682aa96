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
 *
 * @param <E> the kind of endpoint
 */
public final class EndpointGroup<E> implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("coap");

    /** How long an endpoint outlives its socket: longer than the longest gap between messages to an observer. */
    private static final Duration RETIREMENT_DELAY = Duration.ofMinutes(5);

    /**
     * An endpoint that listens.
     *
     * @param closeSocket frees its address, from any thread
     * @param destroy frees everything, on the loop or when that has stopped
     */
    public record Bound<E>(E endpoint, InetSocketAddress address, Runnable closeSocket, Runnable destroy) {}

    /** Makes an endpoint listen at an address. */
    @FunctionalInterface
    public interface Binder<E> {
        Bound<E> bind(InetSocketAddress address) throws IOException;
    }

    private final String scheme;
    private final Binder<E> binder;
    /** By {@link Addresses#key}. */
    private final Map<String, Bound<E>> endpoints = Collections.synchronizedMap(new LinkedHashMap<>());

    private final Set<Bound<E>> retired = ConcurrentHashMap.newKeySet();
    private final Set<String> loggedFailures = new HashSet<>();
    private final EventLoop loop;
    private int port;

    /** If the port is 0, the system chooses one for the first address, and the other addresses use the same. */
    public EndpointGroup(String scheme, int port, EventLoop loop, Binder<E> binder) {
        this.scheme = scheme;
        this.port = port;
        this.loop = loop;
        this.binder = binder;
    }

    public static EndpointGroup<EventLoopEndpoint> overUdp(
            String scheme, int port, EventLoop loop, Function<UdpSocket, EventLoopEndpoint> factory) {
        return new EndpointGroup<>(scheme, port, loop, address -> {
            UdpSocket socket = new UdpSocket(address);
            EventLoopEndpoint endpoint = factory.apply(socket);
            endpoint.start();
            return new Bound<>(endpoint, socket.address(), socket::close, endpoint::destroy);
        });
    }

    public int port() {
        return port;
    }

    public List<E> endpoints() {
        return List.copyOf(endpoints.values()).stream().map(Bound::endpoint).toList();
    }

    public List<URI> uris() {
        return List.copyOf(endpoints.values()).stream()
                .map(bound -> Addresses.uri(scheme, bound.address()))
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
                String option = scheme.equals("coaps") ? "--dtls-port" : "--port";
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
    private void retire(Bound<E> gone) {
        LOG.info("no longer listening on {}", Addresses.uri(scheme, gone.address()));
        gone.closeSocket().run();
        retired.add(gone);
        DeadlineTimer timer = new DeadlineTimer(loop, () -> {
            retired.remove(gone);
            gone.destroy().run();
        });
        loop.execute(() -> timer.fireWithin(RETIREMENT_DELAY, loop.clock().nanos()));
    }

    private InetSocketAddress bind(InetAddress address) throws IOException {
        Bound<E> bound = binder.bind(new InetSocketAddress(address, port));
        port = bound.address().getPort();
        endpoints.put(Addresses.key(address), bound);
        return bound.address();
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
        List.copyOf(endpoints.values()).forEach(bound -> bound.destroy().run());
        retired.forEach(bound -> bound.destroy().run());
    }
}
