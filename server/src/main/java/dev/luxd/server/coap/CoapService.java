package dev.luxd.server.coap;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Addresses;
import dev.luxd.server.Threads;
import dev.luxd.server.access.Client;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.RateLimit;
import dev.luxd.server.access.Sources;
import dev.luxd.server.access.Subnet;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.Configuration.Bind;
import dev.luxd.server.resource.Counters;
import dev.luxd.server.resource.Site;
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

/** Serves a {@link Site} over CoAP and DTLS. */
public final class CoapService implements AutoCloseable {
    private final Configuration.Coap config;
    private final EventLoop loop = new EventLoop();
    private final Sources sources;
    private final Optional<Dtls> dtls;
    private final Optional<Port> plain;
    private final Optional<Port> secure;
    private final Optional<Groups> groups;

    /** {@code writes} is the rate limit that all ways of writing share. Nothing is bound until {@link #start}. */
    public CoapService(Configuration all, Site site, Counters counters, RateLimit writes) throws IOException {
        this.config = all.coap();
        this.sources = new Sources(config.sources());
        this.dtls = all.dtls().map(section -> new Dtls(section.key(), section.clients(), counters));
        Limits limits = all.limits();
        Guard guard = new Guard(config.write(), limits, writes, this::knows);
        Dispatcher dispatcher = new Dispatcher(site, guard, limits, loop, counters);
        UnaryOperator<LoopEndpoint> served = endpoint -> {
            endpoint.setMessageDeliverer(dispatcher);
            endpoint.addInterceptor(endpoint.room().trimmer());
            return endpoint;
        };
        Room room = Room.in(config.messageSize(), false);
        Duplicates duplicates = new Duplicates(Timebase.SYSTEM);
        this.plain = config.port().stream()
                .mapToObj(number -> new Port(
                        "coap",
                        number,
                        loop,
                        socket -> served.apply(new LoopEndpoint(
                                new PlainConnector(socket, loop, sources),
                                null,
                                Tuning.coap(room, limits),
                                room,
                                loop,
                                duplicates))))
                .findAny();
        this.secure = dtls.map(shared -> new Port(
                "coaps",
                all.dtls().orElseThrow().port(),
                loop,
                socket -> served.apply(shared.endpoint(socket, limits, config.messageSize(), loop, duplicates))));
        this.groups = plain.filter(port -> config.multicast()).map(port -> new Groups(port, loop));
    }

    /** Has Scandium try out its ciphers and curves, which is slow, on a spare core. */
    public static void preload() {
        if (Runtime.getRuntime().availableProcessors() > 1) {
            Threads.named("preload").newThread(Tuning::preload).start();
        }
    }

    /**
     * Binds every address and begins to answer.
     *
     * @throws IOException if any port is taken
     */
    public void start() throws IOException {
        for (Port port : ports()) {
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
    public void trust(List<Client> clients) {
        dtls.ifPresent(shared -> shared.trust().replace(clients));
        secure.stream()
                .flatMap(port -> port.endpoints().stream())
                .forEach(endpoint -> ((SecureConnector) endpoint.getConnector()).dropUnless(this::knows));
    }

    /** What is bound now, plain CoAP first. */
    public List<URI> uris() {
        return ports().stream().flatMap(port -> port.uris().stream()).toList();
    }

    private boolean knows(Client client) {
        return dtls.isPresent() && dtls.get().trust().knows(client);
    }

    private List<Port> ports() {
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
        groups.ifPresent(Groups::close);
        ports().forEach(Port::close);
        dtls.ifPresent(Dtls::close);
    }
}
