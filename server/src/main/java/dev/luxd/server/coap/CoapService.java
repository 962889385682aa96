package dev.luxd.server.coap;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Threads;
import dev.luxd.server.access.AllowedSources;
import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.coap.dtls.DtlsEndpointFactory;
import dev.luxd.server.coap.dtls.DtlsServerConnector;
import dev.luxd.server.coap.tcp.ConnectionLimit;
import dev.luxd.server.coap.tcp.TcpEndpoint;
import dev.luxd.server.coap.transport.CaliforniumSettings;
import dev.luxd.server.coap.transport.DuplicateDetector;
import dev.luxd.server.coap.transport.EndpointGroup;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.coap.transport.EventLoopEndpoint;
import dev.luxd.server.coap.transport.MulticastGroups;
import dev.luxd.server.coap.transport.PayloadBudget;
import dev.luxd.server.coap.transport.PlainUdpConnector;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.Configuration.Bind;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.net.Subnet;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.ServerCounters;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Serves a {@link ResourceTree} over UDP, DTLS and TCP. */
public final class CoapService implements AutoCloseable {
    private final Configuration.Coap config;
    private final EventLoop loop;
    private final AllowedSources sources;
    private final Optional<DtlsEndpointFactory> dtls;
    private final Optional<EndpointGroup<EventLoopEndpoint>> plain;
    private final Optional<EndpointGroup<EventLoopEndpoint>> secure;
    private final Optional<EndpointGroup<TcpEndpoint>> tcp;
    private final Optional<MulticastGroups> multicastGroups;

    /** Nothing is bound until {@link #start}. */
    public CoapService(Configuration configuration, ResourceTree tree, ServerCounters counters, WritePolicy writePolicy)
            throws IOException {
        Timebase clock = Timebase.SYSTEM;
        this.loop = new EventLoop(clock);
        this.config = configuration.coap();
        this.sources = new AllowedSources(config.sources());
        this.dtls = configuration
                .dtls()
                .map(section -> new DtlsEndpointFactory(section.key(), section.clients(), counters, clock));
        Limits limits = configuration.limits();
        CoapAdmission admission = new CoapAdmission(limits, this::isListed, config.echo(), clock);
        RequestDispatcher dispatcher =
                new RequestDispatcher(tree.resources(), tree::find, admission, writePolicy, limits, loop, counters);
        UnaryOperator<EventLoopEndpoint> withDispatcher = endpoint -> {
            endpoint.setMessageDeliverer(dispatcher.delivererFor(endpoint));
            return endpoint;
        };
        PayloadBudget budget = PayloadBudget.forMessageSize(config.messageSize(), false);
        DuplicateDetector duplicates = new DuplicateDetector(clock);
        this.plain = config.port().stream()
                .mapToObj(number -> EndpointGroup.overUdp(
                        "coap",
                        number,
                        loop,
                        socket -> withDispatcher.apply(new EventLoopEndpoint(
                                new PlainUdpConnector(socket, loop, sources),
                                null,
                                CaliforniumSettings.coap(),
                                budget,
                                loop,
                                duplicates,
                                peer -> Optional.empty()))))
                .findAny();
        this.secure = dtls.map(factory -> EndpointGroup.overUdp(
                "coaps",
                configuration.dtls().orElseThrow().port(),
                loop,
                socket -> withDispatcher.apply(factory.endpoint(socket, config.messageSize(), loop, duplicates))));
        this.tcp = config.tcp() ? Optional.of(tcpGroup(plain.orElseThrow(), limits, dispatcher)) : Optional.empty();
        this.multicastGroups = plain.filter(port -> config.multicast()).map(port -> new MulticastGroups(port, loop));
    }

    private EndpointGroup<TcpEndpoint> tcpGroup(EndpointGroup<?> udp, Limits limits, RequestDispatcher dispatcher) {
        ConnectionLimit connections = new ConnectionLimit(sources);
        EndpointGroup.Binder<TcpEndpoint> binder = address -> {
            TcpEndpoint endpoint =
                    new TcpEndpoint(address, limits.bodySize(), connections, loop, dispatcher::delivererFor);
            return new EndpointGroup.Bound<>(
                    endpoint, endpoint.address(), () -> loop.execute(endpoint::close), endpoint::close);
        };
        return new EndpointGroup<>("coap+tcp", config.port().orElseThrow(), loop, address -> {
            if (address.getPort() == 0) {
                try {
                    return binder.bind(new InetSocketAddress(address.getAddress(), udp.port()));
                } catch (IOException taken) {
                    // The number that the system chose for UDP need not be free for TCP. Then any will do.
                }
            }
            return binder.bind(address);
        });
    }

    /** Starts Scandium's slow probing of ciphers and curves in the background, if there is a second core. */
    public static void preload() {
        if (Runtime.getRuntime().availableProcessors() > 1) {
            Threads.named("preload").newThread(CaliforniumSettings::preload).start();
        }
    }

    /**
     * Binds every address and begins to answer.
     *
     * @throws IOException if any port is taken
     */
    public void start() throws IOException {
        for (EndpointGroup<?> port : endpointGroups()) {
            for (InetAddress address : addresses()) {
                port.open(address, config.bind() instanceof Bind.Listed);
            }
        }
        followNetwork();
        loop.start();
    }

    /** Updates the sockets to match the machine's addresses and interfaces. Call it periodically, from one thread. */
    public void followNetwork() {
        if (config.bind() instanceof Bind.Loopback) {
            return;
        }
        List<NetworkInterface> interfaces = Addresses.allInterfaces();
        if (interfaces.isEmpty()) {
            return;
        }
        sources.setOnLink(Subnet.onLink(interfaces));
        if (config.bind() instanceof Bind.All) {
            List<InetAddress> addresses = addressesOf(interfaces);
            endpointGroups().forEach(port -> port.follow(addresses));
        }
        multicastGroups.ifPresent(joined -> joined.follow(interfaces));
    }

    /** Replaces the DTLS clients, and ends the connections of those that were removed or changed. */
    public void trust(List<DtlsClient> clients) {
        dtls.ifPresent(factory -> factory.authenticator().replace(clients));
        secure.stream()
                .flatMap(port -> port.endpoints().stream())
                .forEach(endpoint -> ((DtlsServerConnector) endpoint.getConnector()).disconnectUnless(this::isListed));
    }

    /** What is bound now, plain UDP first. */
    public List<URI> uris() {
        return endpointGroups().stream().flatMap(port -> port.uris().stream()).toList();
    }

    private boolean isListed(DtlsClient client) {
        return dtls.isPresent() && dtls.get().authenticator().isListed(client);
    }

    private List<EndpointGroup<?>> endpointGroups() {
        return Stream.of(plain, secure, tcp)
                .<EndpointGroup<?>>flatMap(Optional::stream)
                .toList();
    }

    private List<InetAddress> addresses() {
        if (config.bind() instanceof Bind.All) {
            return addressesOf(Addresses.allInterfaces());
        }
        return config.bind() instanceof Bind.Listed listed ? listed.addresses() : Addresses.LOOPBACK;
    }

    private static List<InetAddress> addressesOf(List<NetworkInterface> interfaces) {
        return interfaces.stream()
                .flatMap(NetworkInterface::inetAddresses)
                .map(Addresses::plain)
                .collect(Collectors.toMap(Addresses::key, address -> address, (a, b) -> a, TreeMap::new))
                .values()
                .stream()
                .toList();
    }

    @Override
    public void close() throws IOException {
        loop.close();
        multicastGroups.ifPresent(MulticastGroups::close);
        endpointGroups().forEach(EndpointGroup::close);
        dtls.ifPresent(DtlsEndpointFactory::close);
    }
}
