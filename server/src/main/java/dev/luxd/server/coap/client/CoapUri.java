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
 * The components of a CoAP URI. {@link java.net.URI} is not used because it rejects abbreviated forms, unescaped
 * characters and some IPv6 zone names.
 *
 * @param host a name or an address, without brackets
 * @param path the decoded path segments
 * @param query the decoded query items
 */
public record CoapUri(Scheme scheme, String host, int port, List<String> path, List<String> query) {
    /** What carries the messages. */
    public enum Scheme {
        COAP("coap", 5683),
        COAPS("coaps", 5684),
        COAP_TCP("coap+tcp", 5683);

        private final String text;
        private final int defaultPort;

        Scheme(String text, int defaultPort) {
            this.text = text;
            this.defaultPort = defaultPort;
        }
    }

    private static final int MAX_OPTION_LENGTH = 255;
    private static final Pattern SYNTAX = Pattern.compile(
            "(?:(?<scheme>coaps?|coap\\+tcp)://)?(?:\\[(?<v6>[\\p{XDigit}:.]++(?:%[\\w.-]++)?)]|(?<name>[\\w.-]*+))"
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
     * Parses a URI in which the scheme and the host are optional.
     *
     * @param secure whether the default scheme is {@code coaps}
     * @throws IllegalArgumentException if the text is not a CoAP URI
     */
    public static CoapUri parse(String text, boolean secure) {
        Matcher parts = SYNTAX.matcher(text.strip());
        if (text.isBlank() || !parts.matches()) {
            throw new IllegalArgumentException(
                    Messages.quote(text)
                            + " is not a URI such as coap://localhost/sensors, coap+tcp://pi.local/status or coaps://[::1]:5684/sensors");
        }
        Scheme scheme = Stream.of(Scheme.values())
                .filter(known -> known.text.equalsIgnoreCase(parts.group("scheme")))
                .findAny()
                .orElse(secure ? Scheme.COAPS : Scheme.COAP);
        int port = parts.group("port") == null ? scheme.defaultPort : Integer.parseInt(parts.group("port"));
        if (port < 1 || port > 0xFFFF) {
            throw new IllegalArgumentException("a port is from 1 to 65535, not " + port);
        }
        // Accept both %25 (RFC 6874) and a plain % before an IPv6 zone.
        String host = parts.group("v6") == null
                ? parts.group("name")
                : parts.group("v6").replaceFirst("%25(?=.)", "%");
        return new CoapUri(
                scheme,
                host.isEmpty() ? "localhost" : host,
                port,
                splitAndDecode(
                        Objects.requireNonNullElse(parts.group("path"), "/").substring(1), "/"),
                splitAndDecode(Objects.requireNonNullElse(parts.group("query"), ""), "&"));
    }

    public boolean secure() {
        return scheme == Scheme.COAPS;
    }

    /** Another resource of the same server. */
    public CoapUri withPathAndQuery(List<String> newPath, List<String> newQuery) {
        return new CoapUri(scheme, host, port, newPath, newQuery);
    }

    /** Appends items to the query. */
    public CoapUri withQueryItems(List<String> items) {
        return withPathAndQuery(
                path, Stream.concat(query.stream(), items.stream()).toList());
    }

    /** The discovery resource of the same server, with the same query. */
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

    /** Whether the host is a name, which a request must carry as Uri-Host (RFC 7252, section 6.4). */
    boolean hasHostName() {
        return !host.contains(":") && !host.matches("[\\d.]+");
    }

    /** An upper bound for the size of the Uri-Host, Uri-Path and Uri-Query options in a request. */
    public int maxOptionBytes() {
        return Stream.of(hasHostName() ? List.of(host) : List.<String>of(), path, query)
                .flatMap(List::stream)
                .mapToInt(part -> 2 + part.getBytes(UTF_8).length)
                .sum();
    }

    /** The scheme, the host and the port. */
    public String origin() {
        return scheme.text + "://"
                + (host.contains(":") ? "[" + host + "]" : host)
                + (port == scheme.defaultPort ? "" : ":" + port);
    }

    /** The printable URI without its query. */
    @Override
    public String toString() {
        return origin()
                + Messages.printable(path.stream().map(segment -> "/" + segment).collect(Collectors.joining()));
    }

    /** Splits and percent-decodes. A plus sign, and a % that starts no escape, are kept as they are. */
    private static List<String> splitAndDecode(String text, String separator) {
        return Stream.of(text.isEmpty() ? new String[0] : text.split(separator, -1))
                .map(part -> URLDecoder.decode(
                        part.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8))
                .toList();
    }
}
