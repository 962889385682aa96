package dev.luxd.server.directory;

import dev.luxd.server.net.Addresses;
import java.net.InetAddress;
import java.net.URI;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Chooses the base URI under which the server registers with a resource directory. */
final class BaseUriSelector {
    private BaseUriSelector() {}

    /**
     * Prefers the source address, then another usable address of the same family. Among equals the first URI wins.
     *
     * @param sourceAddress the local address from which this machine reaches the directory
     * @param boundUris the URIs that the server listens on, plain CoAP first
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
        if (candidate.isLoopbackAddress()) {
            return sourceAddress.isLoopbackAddress();
        }
        return candidate.equals(sourceAddress) || !candidate.isLinkLocalAddress();
    }

    private static InetAddress address(URI uri) {
        return Addresses.literal(uri.getHost());
    }
}
