package dev.luxd.server.access;

import dev.luxd.server.net.Subnet;
import java.net.InetAddress;
import java.util.List;
import java.util.stream.Stream;

/**
 * The source addresses that plain CoAP answers. UDP sources can be forged, so a server that answered the whole
 * internet could be used to amplify attacks.
 */
public final class AllowedSources {
    private static final Subnet UNIQUE_LOCAL = Subnet.parse("fc00::/7");

    private final List<Subnet> configured;
    private volatile List<Subnet> onLink = List.of();

    public AllowedSources(List<Subnet> configured) {
        this.configured = List.copyOf(configured);
    }

    /** The networks that this machine is on now. */
    public void setOnLink(List<Subnet> subnets) {
        onLink = List.copyOf(subnets);
    }

    public boolean allows(InetAddress source) {
        return source.isLoopbackAddress()
                || source.isSiteLocalAddress()
                || source.isLinkLocalAddress()
                || UNIQUE_LOCAL.contains(source)
                || Stream.concat(onLink.stream(), configured.stream()).anyMatch(subnet -> subnet.contains(source));
    }
}
