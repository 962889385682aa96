package dev.luxd.server.directory;

import dev.luxd.server.net.Addresses;
import java.net.InetAddress;
import java.net.URI;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The address under which the server is entered in a directory. */
final class BaseUriSelector {
    private BaseUriSelector() {}

    /**
     * Plain CoAP if it is on; at the address that faces the directory, or failing that at one that others may reach.
     *
     * @param sourceAddress this machine's address towards the directory
     * @param boundUris plain CoAP first
     */
    static Optional<URI> choose(InetAddress sourceAddress, List<URI> boundUris) {
        return boundUris.stream()
                // A zone means nothing on another machine, and is not allowed (RFC 9176, section 5).
                .map(uri -> URI.create(uri.toString().replaceFirst("%.*]", "]")))
                .filter(uri -> isUsable(address(uri), sourceAddress))
                .min(Comparator.comparing((URI uri) -> !address(uri).equals(sourceAddress))
                        .thenComparing(uri -> address(uri).getClass() != sourceAddress.getClass()));
    }

    private static boolean isUsable(InetAddress candidate, InetAddress sourceAddress) {
        return candidate.isLoopbackAddress()
                ? sourceAddress.isLoopbackAddress()
                : candidate.equals(sourceAddress) || !candidate.isLinkLocalAddress();
    }

    private static InetAddress address(URI uri) {
        return Addresses.literal(uri.getHost());
    }
}
