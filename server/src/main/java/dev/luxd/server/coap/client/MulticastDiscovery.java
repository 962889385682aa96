package dev.luxd.server.coap.client;

import dev.luxd.server.net.Addresses;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.net.NetworkInterface;
import java.net.SocketTimeoutException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Message;
import org.eclipse.californium.core.coap.MessageFormatException;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.coap.option.StandardOptionRegistry;
import org.eclipse.californium.core.network.serialization.UdpDataParser;
import org.eclipse.californium.core.network.serialization.UdpDataSerializer;

/** Finds servers by multicast (RFC 7252, section 8). Californium's own client asks on one interface only. */
public final class MulticastDiscovery {
    /** The link-local All-CoAP-Nodes groups (RFC 7252, section 12.8). */
    public static final List<String> ALL_COAP_NODES = List.of("224.0.1.187", "[ff02::fd]");

    private static final int MAX_SERVERS = 1024;
    /** Lets a request to a site-local group cross the routers that are configured to forward multicast. */
    private static final int SITE_LOCAL_HOP_LIMIT = 8;

    private MulticastDiscovery() {}

    /**
     * Sends a GET to each group on every interface. Returns the resource's URI at each server that responded, sorted by
     * address.
     *
     * @param groups multicast URIs that all have the same path and query
     */
    public static List<CoapUri> find(List<CoapUri> groups, Duration wait) throws IOException {
        CoapUri resource = groups.get(0);
        if (resource.scheme() == CoapUri.Scheme.COAP_TCP) {
            throw new IOException("TCP has no multicast; name one server");
        }
        byte[] token = new byte[8];
        new SecureRandom().nextBytes(token);
        Map<String, CoapUri> found = new TreeMap<>();
        try (MulticastSocket socket = new MulticastSocket()) {
            boolean sent = false;
            for (CoapUri group : groups) {
                for (NetworkInterface networkInterface : Addresses.interfaces()) {
                    sent |= trySend(socket, networkInterface, group.socketAddress(), encodeRequest(resource, token));
                }
            }
            if (!sent) {
                throw new IOException("no network interface can send multicast; name a server");
            }
            long deadline = System.nanoTime() + wait.toNanos();
            for (long remainingMillis = wait.toMillis();
                    remainingMillis > 0 && found.size() < MAX_SERVERS;
                    remainingMillis = (deadline - System.nanoTime()) / 1_000_000) {
                socket.setSoTimeout((int) remainingMillis);
                receiveResponse(socket, token)
                        .map(source ->
                                CoapUri.parse(Addresses.uri("coap", source).toString(), false))
                        .ifPresent(server ->
                                found.put(server.origin(), server.withPathAndQuery(resource.path(), resource.query())));
            }
        }
        return List.copyOf(found.values());
    }

    private static byte[] encodeRequest(CoapUri resource, byte[] token) {
        Request request = new Request(CoAP.Code.GET, CoAP.Type.NON);
        request.setMID(ThreadLocalRandom.current().nextInt(0x10000)).setToken(token);
        resource.path().forEach(request.getOptions()::addUriPath);
        resource.query().forEach(request.getOptions()::addUriQuery);
        return new UdpDataSerializer().getByteArray(request);
    }

    private static boolean trySend(
            MulticastSocket socket, NetworkInterface networkInterface, InetSocketAddress group, byte[] request) {
        try {
            if (!canReach(networkInterface, group.getAddress())) {
                return false;
            }
            socket.setNetworkInterface(networkInterface);
            socket.setTimeToLive(group.getAddress().isMCSiteLocal() ? SITE_LOCAL_HOP_LIMIT : 1);
            socket.send(new DatagramPacket(request, request.length, group));
            return true;
        } catch (IOException unusableInterface) {
            return false;
        }
    }

    private static boolean canReach(NetworkInterface networkInterface, InetAddress group) throws IOException {
        int zone = group instanceof Inet6Address v6 ? v6.getScopeId() : 0;
        boolean inZone = zone == 0 || zone == networkInterface.getIndex();
        boolean hasAddressOfFamily = networkInterface.inetAddresses().anyMatch(group.getClass()::isInstance);
        boolean sendsMulticast = !networkInterface.isLoopback() && networkInterface.supportsMulticast();
        return sendsMulticast && inZone && hasAddressOfFamily;
    }

    /** Receives one datagram. Returns its sender if it has the given token, and either content or an Echo challenge. */
    private static Optional<InetSocketAddress> receiveResponse(MulticastSocket socket, byte[] token)
            throws IOException {
        DatagramPacket datagram = new DatagramPacket(new byte[2048], 2048);
        try {
            socket.receive(datagram);
            Message message = new UdpDataParser().parseMessage(Arrays.copyOf(datagram.getData(), datagram.getLength()));
            InetSocketAddress sender = (InetSocketAddress) datagram.getSocketAddress();
            boolean hasContent =
                    message instanceof Response response && response.isSuccess() && response.getPayloadSize() > 0;
            boolean isChallenge = message.getOptions().getOtherOption(StandardOptionRegistry.ECHO) != null;
            boolean isMatch = (hasContent || isChallenge) && Arrays.equals(message.getTokenBytes(), token);
            return isMatch && sender.getPort() > 0 ? Optional.of(sender) : Optional.empty();
        } catch (SocketTimeoutException | MessageFormatException noValidResponse) {
            return Optional.empty();
        }
    }
}
