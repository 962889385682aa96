package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import dev.luxd.server.Refusal;
import dev.luxd.server.Refusal.Reason;
import dev.luxd.server.access.Requester;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.URLDecoder;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One HTTP request and its answer.
 *
 * <p>An {@link IOException} must reach the JDK's server, or it counts the dead connection against its limit for ever.
 * So this closes the streams, and never the exchange, which would swallow one.
 */
final class HttpCall {
    static final String TEXT = "text/plain; charset=utf-8";
    static final String JSON = "application/json";

    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
            + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'";

    private final HttpExchange exchange;

    HttpCall(HttpExchange exchange) {
        this.exchange = exchange;
    }

    InetAddress source() {
        return exchange.getRemoteAddress().getAddress();
    }

    Requester requester() {
        return new Requester.Anonymous(source());
    }

    String method() {
        return exchange.getRequestMethod();
    }

    /** The query's items, decoded. */
    List<String> query() {
        String query = Objects.requireNonNullElse(exchange.getRequestURI().getRawQuery(), "");
        return Stream.of(query.split("&"))
                .filter(item -> !item.isEmpty())
                .map(item -> URLDecoder.decode(item, UTF_8))
                .toList();
    }

    String path() {
        return exchange.getRequestURI().getPath();
    }

    /** In lower case; the values of a repeated header are joined by commas. */
    Optional<String> header(String name) {
        return Optional.ofNullable(exchange.getRequestHeaders().get(name))
                .map(values -> String.join(",", values).toLowerCase(Locale.ROOT));
    }

    /** Throws a {@link Refusal} unless the method is one of these. */
    void allow(String... methods) {
        if (!List.of(methods).contains(exchange.getRequestMethod())) {
            exchange.getResponseHeaders().set("Allow", String.join(", ", methods));
            throw new Refusal(Reason.METHOD_NOT_ALLOWED, "use " + String.join(" or ", methods));
        }
    }

    /** Throws a {@link Refusal} if it has more bytes than the limit, without waiting for them. */
    byte[] body(int limit) throws IOException {
        if (header("Content-Length").map(Long::parseLong).orElse(0L) <= limit) {
            byte[] body = exchange.getRequestBody().readNBytes(limit + 1);
            if (body.length <= limit) {
                return body;
            }
        }
        throw new Refusal(Reason.TOO_LARGE, "a body has at most " + limit + " bytes");
    }

    void send(int status, String type, byte[] body) throws IOException {
        describe(type);
        if (exchange.getRequestMethod().equals("HEAD")) {
            exchange.getRequestBody().close();
            exchange.sendResponseHeaders(status, -1);
        } else {
            exchange.sendResponseHeaders(status, body.length);
            try (OutputStream out = exchange.getResponseBody()) {
                out.write(body);
            }
        }
    }

    /** Begins an answer of unknown length. */
    OutputStream stream(String type) throws IOException {
        describe(type);
        exchange.sendResponseHeaders(200, 0);
        return exchange.getResponseBody();
    }

    void refuse(Refusal refusal) throws IOException {
        if (!refusal.retryAfter().isZero()) {
            exchange.getResponseHeaders()
                    .set("Retry-After", "" + refusal.retryAfter().toSeconds());
        }
        // In HTTP a 401 asks for a password, and there is none.
        Reason reason = refusal.reason() == Reason.UNAUTHORIZED ? Reason.FORBIDDEN : refusal.reason();
        send(reason.code(), TEXT, (refusal.getMessage() + "\n").getBytes(UTF_8));
    }

    private void describe(String type) {
        Headers headers = exchange.getResponseHeaders();
        headers.set("Content-Type", type);
        headers.set("Cache-Control", "no-store");
        headers.set("Content-Security-Policy", POLICY);
        headers.set("Cross-Origin-Resource-Policy", "same-origin");
        headers.set("X-Content-Type-Options", "nosniff");
    }
}
