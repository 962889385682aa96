package dev.luxd.server.net;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/** This machine's addresses, and how they are written. */
public final class Addresses {
    public static final List<InetAddress> LOOPBACK = List.of(literal("127.0.0.1"), literal("::1"));

    private Addresses() {}

    /** Parses a numeric address that is known to be valid. */
    public static InetAddress literal(String digits) {
        try {
            return InetAddress.getByName(digits);
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException(e);
        }
    }

    /** Whether the host of a URI is written as a loopback one. Nothing is looked up. */
    public static boolean isLoopbackHost(String host) {
        return host.matches("localhost|127(\\.\\d+){3}|::1|\\[::1]");
    }

    /** The interfaces that are up. */
    public static List<NetworkInterface> interfaces() {
        return allInterfaces().stream().filter(Addresses::isUp).toList();
    }

    /**
     * All interfaces, including those that are down, so that sockets stay open while a cable is unplugged. Empty if
     * the system cannot list them.
     */
    public static List<NetworkInterface> allInterfaces() {
        try {
            return NetworkInterface.networkInterfaces().toList();
        } catch (SocketException e) {
            return List.of();
        }
    }

    private static boolean isUp(NetworkInterface link) {
        try {
            return link.isUp();
        } catch (SocketException justRemoved) {
            return false;
        }
    }

    /** A map key for an address. {@link InetAddress#equals} ignores the interface of a link-local address. */
    public static String key(InetAddress address) {
        String digits = HexFormat.of().formatHex(address.getAddress());
        return address instanceof Inet6Address v6
                ? "6:" + digits + (v6.isLinkLocalAddress() ? "%" + v6.getScopeId() : "")
                : "4:" + digits;
    }

    /** Removes the interface from an address, unless it is link-local and so needs one. */
    public static InetAddress plain(InetAddress address) {
        return address.isLinkLocalAddress()
                ? address
                : literal(address.getHostAddress().replaceFirst("%.*", ""));
    }

    /** The address of this machine from which a peer is reached. Nothing is sent. */
    public static Optional<InetAddress> facing(InetSocketAddress peer) {
        try (DatagramSocket probe = new DatagramSocket()) {
            probe.connect(peer);
            return Optional.of(probe.getLocalAddress());
        } catch (IOException | UncheckedIOException noRoute) {
            return Optional.empty();
        }
    }

    /** With an IPv6 address in its short form: {@code coap://[::1]:5683}. */
    public static URI uri(String scheme, InetSocketAddress socket) {
        String host = socket.getAddress().getHostAddress();
        if (socket.getAddress() instanceof Inet6Address v6) {
            String[] parts = host.split("%", 2);
            host = parts[0].replaceFirst("(^|:)0(:0)+(:|$)", "::");
            if (parts.length == 2) {
                // Java's URI takes no other characters in a zone; the interface's number does as well as its name.
                host += "%" + (parts[1].matches("[\\w.]+") ? parts[1] : v6.getScopeId());
            }
            host = "[" + host + "]";
        }
        return URI.create(scheme + "://" + host + ":" + socket.getPort());
    }
}
