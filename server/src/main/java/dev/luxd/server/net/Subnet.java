package dev.luxd.server.net;

import dev.luxd.server.Refusal;
import dev.luxd.server.text.Messages;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;

/** A range of addresses: those whose first {@code length} bits are those of {@code base}. */
public record Subnet(InetAddress base, int length) {
    public static final List<Subnet> EVERYTHING = List.of(parse("0.0.0.0/0"), parse("::/0"));

    /** {@code 192.0.2.0/24}, or one address. */
    public static Subnet parse(String text) {
        String[] parts = text.split("/", 2);
        InetAddress base = address(parts[0]);
        int bits = base.getAddress().length * 8;
        if (parts.length == 2 && !(parts[1].matches("\\d{1,3}") && Integer.parseInt(parts[1]) <= bits)) {
            throw Refusal.bad(Messages.quote(text) + " needs a prefix length from 0 to " + bits);
        }
        return new Subnet(base, parts.length == 2 ? Integer.parseInt(parts[1]) : bits);
    }

    /** Parses a numeric address. Host names are refused, not looked up. */
    public static InetAddress address(String text) {
        String digits = text.replaceFirst("^\\[(.*)]$", "$1");
        boolean v4 = digits.matches("((25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(\\.(?!$)|$)){4}");
        try {
            if (v4 || digits.contains(":")) {
                return InetAddress.getByName(v4 ? digits : "[" + digits + "]");
            }
        } catch (UnknownHostException e) {
            throw Refusal.bad(
                    Messages.quote(text) + " is not an IPv6 address, or names an interface that is not there");
        }
        throw Refusal.bad(Messages.quote(text) + " is not an IP address, such as 192.168.1.20 or \"::1\"");
    }

    /** The networks that these interfaces are on. */
    public static List<Subnet> onLink(List<NetworkInterface> interfaces) {
        return interfaces.stream()
                .flatMap(link -> link.getInterfaceAddresses().stream())
                .filter(own -> own.getNetworkPrefixLength() > 0)
                .map(own -> new Subnet(own.getAddress(), own.getNetworkPrefixLength()))
                .toList();
    }

    public boolean contains(InetAddress address) {
        byte[] own = base.getAddress();
        byte[] other = address.getAddress();
        if (own.length != other.length) {
            return false;
        }
        int whole = length / 8;
        return Arrays.equals(own, 0, whole, other, 0, whole)
                && (length % 8 == 0 || ((own[whole] ^ other[whole]) & 0xFF) >> (8 - length % 8) == 0);
    }
}
