package dev.luxd.server.coap.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.text.Messages;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A CoAP URI, taken apart. Java's own class refuses much of what people type, and some interface names.
 *
 * @param host without brackets
 * @param path its segments, decoded
 * @param query its items, decoded
 */
public record CoapUri(boolean secure, String host, int port, List<String> path, List<String> query) {
    private static final int COAP_PORT = 5683;
    private static final int DTLS_PORT = 5684;
    private static final int MAX_OPTION_LENGTH = 255;
    private static final Pattern SYNTAX = Pattern.compile(
            "(?:(?<scheme>coaps?)://)?(?:\\[(?<v6>[\\p{XDigit}:.]++(?:%[\\w.-]++)?)]|(?<name>[\\w.-]*+))"
                    + "(?::(?<port>\\d{1,5}+))?(?<path>/(?!/)[^?#]*+)?(?:\\?(?<query>[^#]*+))?",
            Pattern.CASE_INSENSITIVE);

    public CoapUri {
        path = List.copyOf(path);
        query = List.copyOf(query);
        if (Stream.of(List.of(host), path, query)
                .flatMap(List::stream)
                .anyMatch(part -> part.getBytes(UTF_8).length > MAX_OPTION_LENGTH)) {
            throw new IllegalArgumentException("no part of a CoAP URI is longer than " + MAX_OPTION_LENGTH + " bytes");
        }
    }

    /**
     * Reads a URI, of which the scheme and the host may be left out.
     *
     * @param secure whether no scheme means {@code coaps}
     * @throws IllegalArgumentException if it is none
     */
    public static CoapUri parse(String text, boolean secure) {
        Matcher parts = SYNTAX.matcher(text.strip());
        if (text.isBlank() || !parts.matches()) {
            throw new IllegalArgumentException(Messages.quote(text)
                    + " is not a URI such as coap://localhost/sensors or coaps://[::1]:5684/sensors");
        }
        boolean dtls =
                parts.group("scheme") == null ? secure : parts.group("scheme").equalsIgnoreCase("coaps");
        int port = parts.group("port") == null ? defaultPort(dtls) : Integer.parseInt(parts.group("port"));
        if (port < 1 || port > 0xFFFF) {
            throw new IllegalArgumentException("a port is from 1 to 65535, not " + port);
        }
        // RFC 6874 writes the % before a zone as %25, and people do not.
        String host = parts.group("v6") == null
                ? parts.group("name")
                : parts.group("v6").replaceFirst("%25(?=.)", "%");
        return new CoapUri(
                dtls,
                host.isEmpty() ? "localhost" : host,
                port,
                splitAndDecode(
                        Objects.requireNonNullElse(parts.group("path"), "/").substring(1), "/"),
                splitAndDecode(Objects.requireNonNullElse(parts.group("query"), ""), "&"));
    }

    /** Another resource of the same server. */
    public CoapUri withPathAndQuery(List<String> newPath, List<String> newQuery) {
        return new CoapUri(secure, host, port, newPath, newQuery);
    }

    /** With more items in its query. */
    public CoapUri withQueryItems(List<String> items) {
        return withPathAndQuery(
                path, Stream.concat(query.stream(), items.stream()).toList());
    }

    /** The server's list of its resources, with this query. */
    public CoapUri wellKnownCore() {
        return withPathAndQuery(List.of(".well-known", "core"), query);
    }

    /** The full URI of a link's target, which is relative to the server (RFC 6690, section 2.1). */
    public String resolve(String link) {
        return link.matches("(?s)[A-Za-z][A-Za-z0-9+.-]*:.*")
                ? link
                : origin() + (link.startsWith("/") ? "" : "/") + link;
    }

    public InetSocketAddress socketAddress() throws UnknownHostException {
        try {
            return new InetSocketAddress(InetAddress.getByName(host), port);
        } catch (UnknownHostException e) {
            throw new UnknownHostException("cannot find the host " + Messages.quote(host));
        }
    }

    /** Whether the host is given by name, which the server is then told (RFC 7252, section 6.4). */
    boolean hasHostName() {
        return !host.contains(":") && !host.matches("[\\d.]+");
    }

    /** At most how many bytes its options take in a request. */
    public int maxOptionBytes() {
        return Stream.of(hasHostName() ? List.of(host) : List.<String>of(), path, query)
                .flatMap(List::stream)
                .mapToInt(part -> 2 + part.getBytes(UTF_8).length)
                .sum();
    }

    /** The scheme, the host and the port. */
    public String origin() {
        return (secure ? "coaps://" : "coap://")
                + (host.contains(":") ? "[" + host + "]" : host)
                + (port == defaultPort(secure) ? "" : ":" + port);
    }

    /** Without the query. */
    @Override
    public String toString() {
        return origin()
                + Messages.printable(path.stream().map(segment -> "/" + segment).collect(Collectors.joining()));
    }

    private static int defaultPort(boolean secure) {
        return secure ? DTLS_PORT : COAP_PORT;
    }

    /** A plus, and a % that starts no escape, stand for themselves. */
    private static List<String> splitAndDecode(String text, String separator) {
        return Stream.of(text.isEmpty() ? new String[0] : text.split(separator, -1))
                .map(part -> URLDecoder.decode(
                        part.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8))
                .toList();
    }
}
