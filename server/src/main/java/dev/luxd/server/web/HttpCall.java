package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.Refusal;
import dev.luxd.server.Refusal.Reason;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.URLDecoder;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpVersion;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.message.BasicClassicHttpResponse;
import org.apache.hc.core5.http.protocol.HttpDateGenerator;

/** One HTTP request and its answer. */
final class HttpCall {
    static final String TEXT = "text/plain; charset=utf-8";
    static final String JSON = "application/json";

    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
            + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'";

    private final HttpConnection connection;
    private final ClassicHttpRequest request;
    private final ClassicHttpResponse response = new BasicClassicHttpResponse(200);
    private boolean bodyUnread;
    private boolean keepsConnection;

    HttpCall(HttpConnection connection, ClassicHttpRequest request) {
        this.connection = connection;
        this.request = request;
        this.bodyUnread = request.getEntity() != null && request.getEntity().getContentLength() != 0;
    }

    InetAddress source() {
        return connection.source();
    }

    boolean isEncrypted() {
        return connection.isEncrypted();
    }

    String method() {
        return request.getMethod();
    }

    /** The path and the query, as they were sent. */
    String target() {
        return Objects.requireNonNullElse(request.getPath(), "/");
    }

    /** The query's items, decoded. */
    List<String> query() {
        return Stream.of(target().split("\\?", 2))
                .skip(1)
                .flatMap(query -> Stream.of(query.split("&")))
                .filter(item -> !item.isEmpty())
                .map(HttpCall::decode)
                .toList();
    }

    String path() {
        // Only in a query does a plus sign stand for a space.
        return decode(target().split("\\?", 2)[0].replace("+", "%2B"));
    }

    /** In lower case; the values of a repeated header are joined by commas. */
    Optional<String> header(String name) {
        return exactHeader(name).map(value -> value.toLowerCase(Locale.ROOT));
    }

    Optional<String> exactHeader(String name) {
        return Stream.of(request.getHeaders(name)).map(Header::getValue).reduce((first, next) -> first + "," + next);
    }

    /** Every browser sends a Host; health checks that speak HTTP/1.0 may not. */
    String host() {
        return header("Host").orElse("localhost");
    }

    /** Sets a header of the answer. */
    void setHeader(String name, String value) {
        response.setHeader(name, value);
    }

    /** Throws a {@link Refusal} unless the method is one of these. */
    void allow(String... methods) {
        if (!List.of(methods).contains(method())) {
            setHeader("Allow", String.join(", ", methods));
            throw new Refusal(Reason.METHOD_NOT_ALLOWED, "use " + String.join(" or ", methods));
        }
    }

    /** Throws a {@link Refusal} if it has more bytes than the limit, without waiting for them. */
    byte[] body(int limit) throws IOException {
        if (!bodyUnread) {
            return new byte[0];
        }
        HttpEntity entity = request.getEntity();
        if (entity.getContentLength() <= limit) {
            if (isHttp11() && header("Expect").equals(Optional.of("100-continue"))) {
                connection.send(new BasicClassicHttpResponse(100));
            }
            byte[] body = entity.getContent().readNBytes(limit + 1);
            if (body.length <= limit) {
                bodyUnread = false;
                return body;
            }
        }
        throw new Refusal(Reason.TOO_LARGE, "a body has at most " + limit + " bytes");
    }

    void send(int status, String type, byte[] body) throws IOException {
        keepsConnection =
                isHttp11() && !bodyUnread && !header("Connection").orElse("").contains("close");
        response.setCode(status);
        setHeader("Content-Length", "" + body.length);
        if (!method().equals("HEAD")) {
            response.setEntity(new ByteArrayEntity(body, null));
        }
        respond(type);
    }

    /** Begins an answer that ends with the connection. */
    OutputStream stream(String type) throws IOException {
        respond(type);
        return connection.output();
    }

    void refuse(Refusal refusal) throws IOException {
        if (!refusal.retryAfter().isZero()) {
            setHeader("Retry-After", "" + refusal.retryAfter().toSeconds());
        }
        // CoAP's 4.02 is about the request's options; HTTP's 402 is about payment.
        Reason reason = refusal.reason() == Reason.BAD_OPTION ? Reason.BAD_REQUEST : refusal.reason();
        send(reason.code(), TEXT, (refusal.getMessage() + "\n").getBytes(UTF_8));
    }

    /** After the answer: whether the connection can take another request. */
    boolean keepsConnection() {
        return keepsConnection;
    }

    private boolean isHttp11() {
        return request.getVersion().greaterEquals(HttpVersion.HTTP_1_1);
    }

    private void respond(String type) throws IOException {
        setHeader("Date", HttpDateGenerator.INSTANCE.getCurrentDate());
        setHeader("Content-Type", type);
        setHeader("Cache-Control", "no-store");
        setHeader("Content-Security-Policy", POLICY);
        setHeader("Cross-Origin-Resource-Policy", "same-origin");
        setHeader("X-Content-Type-Options", "nosniff");
        if (!keepsConnection) {
            setHeader("Connection", "close");
        }
        connection.send(response);
    }

    private static String decode(String text) {
        try {
            return URLDecoder.decode(text, UTF_8);
        } catch (IllegalArgumentException e) {
            throw Refusal.bad(Messages.quote(text) + " has a % without two hex digits; write the sign itself as %25");
        }
    }
}
