package dev.luxd.server.coap.transport;

import dev.luxd.server.LruMap;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The All-CoAP-Nodes groups (RFC 7252, section 12.8), joined on each interface that the server listens on. */
public final class MulticastGroups implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("coap");
    private static final List<InetAddress> ALL_COAP_NODES = Stream.of("224.0.1.187", "ff02::fd", "ff05::fd")
            .map(Addresses::literal)
            .toList();
    private static final Duration DUPLICATE_WINDOW = Duration.ofSeconds(1);

    private record Membership(InetAddress group, int interfaceIndex) {}

    private record LastDatagram(int fingerprint, long receivedAtNanos) {
        boolean repeats(LastDatagram earlier) {
            return fingerprint == earlier.fingerprint
                    && receivedAtNanos - earlier.receivedAtNanos < DUPLICATE_WINDOW.toNanos();
        }
    }

    private final EndpointGroup<EventLoopEndpoint> unicast;
    private final EventLoop loop;
    private final Map<Membership, Optional<UdpSocket>> sockets = new HashMap<>();
    private final LruMap<InetSocketAddress, LastDatagram> lastBySource = new LruMap<>(64);

    public MulticastGroups(EndpointGroup<EventLoopEndpoint> unicast, EventLoop loop) {
        this.unicast = unicast;
        this.loop = loop;
    }

    /** Joins and leaves as the interfaces and the port's addresses change. */
    public void follow(List<NetworkInterface> interfaces) {
        Set<Membership> wanted = new HashSet<>();
        for (NetworkInterface networkInterface : interfaces) {
            for (InetAddress group : ALL_COAP_NODES) {
                if (endpointsOn(networkInterface, group).findAny().isPresent()) {
                    Membership membership = new Membership(group, networkInterface.getIndex());
                    wanted.add(membership);
                    sockets.computeIfAbsent(membership, unused -> join(group, networkInterface));
                }
            }
        }
        sockets.forEach((membership, socket) ->
                socket.filter(unused -> !wanted.contains(membership)).ifPresent(UdpSocket::close));
        sockets.keySet().retainAll(wanted);
    }

    private Optional<UdpSocket> join(InetAddress group, NetworkInterface networkInterface) {
        UdpSocket socket = null;
        try {
            if (!networkInterface.supportsMulticast()) {
                return Optional.empty();
            }
            // Bound to the group and not to the wildcard, so that nothing unicast arrives here.
            InetAddress bound = group.isMCLinkLocal()
                    ? Inet6Address.getByAddress(null, group.getAddress(), networkInterface.getIndex())
                    : group;
            socket = new UdpSocket(new InetSocketAddress(bound, unicast.port()), true);
            socket.channel().join(group, networkInterface);
            socket.listen(loop, (datagram, source) -> receive(datagram, source, networkInterface));
            return Optional.of(socket);
        } catch (IOException e) {
            LOG.warn("cannot join {} on {}: {}", group.getHostAddress(), networkInterface.getName(), Messages.why(e));
            Optional.ofNullable(socket).ifPresent(UdpSocket::close);
            return Optional.empty();
        }
    }

    /** Answers from a unicast address: the one that routes to the sender, if the server listens there. */
    private void receive(byte[] datagram, InetSocketAddress source, NetworkInterface networkInterface) {
        if (!isNonConfirmable(datagram) || isDuplicate(datagram, source)) {
            return;
        }
        Optional<String> facing = Addresses.facing(source).map(Addresses::key);
        unicast.endpoints().stream()
                .filter(endpoint -> facing.equals(
                        Optional.of(Addresses.key(endpoint.getAddress().getAddress()))))
                .findAny()
                .or(() -> endpointsOn(networkInterface, source.getAddress()).findFirst())
                .ifPresent(endpoint -> ((PlainUdpConnector) endpoint.getConnector()).receive(datagram, source, true));
    }

    private static boolean isNonConfirmable(byte[] datagram) {
        return (datagram[0] & 0xF0) == 0x50;
    }

    /** Linux gives an IPv6 group's datagram to the sockets of all interfaces. */
    private boolean isDuplicate(byte[] datagram, InetSocketAddress source) {
        LastDatagram last = lastBySource.get(source);
        long nowNanos = loop.clock().nanos();
        LastDatagram current = new LastDatagram(Arrays.hashCode(datagram), nowNanos);
        if (last != null && current.repeats(last)) {
            return true;
        }
        lastBySource.put(source, current);
        return false;
    }

    private Stream<EventLoopEndpoint> endpointsOn(NetworkInterface networkInterface, InetAddress sameFamily) {
        Set<String> own = networkInterface.inetAddresses().map(Addresses::key).collect(Collectors.toSet());
        return unicast.endpoints().stream().filter(endpoint -> {
            InetAddress address = endpoint.getAddress().getAddress();
            return !address.isLoopbackAddress()
                    && address.getClass() == sameFamily.getClass()
                    && own.contains(Addresses.key(address));
        });
    }

    @Override
    public void close() {
        sockets.values().forEach(socket -> socket.ifPresent(UdpSocket::close));
    }
}
