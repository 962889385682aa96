package dev.luxd.server.coap;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Threads;
import dev.luxd.server.access.AllowedSources;
import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.coap.dtls.DtlsEndpointFactory;
import dev.luxd.server.coap.dtls.DtlsServerConnector;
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
import java.net.NetworkInterface;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Serves a {@link ResourceTree} over CoAP and DTLS. */
public final class CoapService implements AutoCloseable {
    private final Configuration.Coap config;
    private final EventLoop loop = new EventLoop();
    private final AllowedSources sources;
    private final Optional<DtlsEndpointFactory> dtls;
    private final Optional<EndpointGroup> plain;
    private final Optional<EndpointGroup> secure;
    private final Optional<MulticastGroups> groups;

    /** Nothing is bound until {@link #start}. */
    public CoapService(Configuration all, ResourceTree tree, ServerCounters counters, WritePolicy writePolicy)
            throws IOException {
        this.config = all.coap();
        this.sources = new AllowedSources(config.sources());
        this.dtls = all.dtls().map(section -> new DtlsEndpointFactory(section.key(), section.clients(), counters));
        Limits limits = all.limits();
        CoapAdmission admission = new CoapAdmission(limits, this::knows);
        RequestDispatcher dispatcher = new RequestDispatcher(tree, admission, writePolicy, limits, loop, counters);
        UnaryOperator<EventLoopEndpoint> served = endpoint -> {
            endpoint.setMessageDeliverer(dispatcher);
            endpoint.addInterceptor(endpoint.room().trimmer());
            return endpoint;
        };
        PayloadBudget room = PayloadBudget.in(config.messageSize(), false);
        DuplicateDetector duplicates = new DuplicateDetector(Timebase.SYSTEM);
        this.plain = config.port().stream()
                .mapToObj(number -> new EndpointGroup(
                        "coap",
                        number,
                        loop,
                        socket -> served.apply(new EventLoopEndpoint(
                                new PlainUdpConnector(socket, loop, sources),
                                null,
                                CaliforniumSettings.coap(room, limits),
                                room,
                                loop,
                                duplicates))))
                .findAny();
        this.secure = dtls.map(shared -> new EndpointGroup(
                "coaps",
                all.dtls().orElseThrow().port(),
                loop,
                socket -> served.apply(shared.endpoint(socket, limits, config.messageSize(), loop, duplicates))));
        this.groups = plain.filter(port -> config.multicast()).map(port -> new MulticastGroups(port, loop));
    }

    /** Has Scandium try out its ciphers and curves, which is slow, on a spare core. */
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
        for (EndpointGroup port : ports()) {
            for (InetAddress address : addresses()) {
                port.open(address, config.bind() instanceof Bind.Listed);
            }
        }
        followNetwork();
        loop.start();
    }

    /** Takes in addresses and interfaces that have come or gone. Call it now and then, from one thread. */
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
            ports().forEach(port -> port.follow(addresses));
        }
        groups.ifPresent(joined -> joined.follow(interfaces));
    }

    /** Replaces the DTLS clients, and ends the connections of those that were removed or changed. */
    public void trust(List<DtlsClient> clients) {
        dtls.ifPresent(shared -> shared.trust().replace(clients));
        secure.stream()
                .flatMap(port -> port.endpoints().stream())
                .forEach(endpoint -> ((DtlsServerConnector) endpoint.getConnector()).dropUnless(this::knows));
    }

    /** What is bound now, plain CoAP first. */
    public List<URI> uris() {
        return ports().stream().flatMap(port -> port.uris().stream()).toList();
    }

    private boolean knows(DtlsClient client) {
        return dtls.isPresent() && dtls.get().trust().knows(client);
    }

    private List<EndpointGroup> ports() {
        return Stream.concat(plain.stream(), secure.stream()).toList();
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
        groups.ifPresent(MulticastGroups::close);
        ports().forEach(EndpointGroup::close);
        dtls.ifPresent(DtlsEndpointFactory::close);
    }
}
