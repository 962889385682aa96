package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Refusal;
import dev.luxd.server.Refusal.Reason;
import dev.luxd.server.keys.PasswordHash;
import dev.luxd.server.text.ThrottledLog;
import java.io.IOException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** The web password in HTTP: a browser exchanges it for a cookie, and a script sends it by Basic authentication. */
final class PasswordLogin {
    private static final String BASIC = "basic ";
    /** The longest password, in UTF-8. */
    private static final int MAX_BODY_SIZE = 4 * PasswordHash.MAX_LENGTH;

    private final ThrottledLog log = new ThrottledLog(LoggerFactory.getLogger("web"), Timebase.SYSTEM);
    private final LoginSessions sessions = new LoginSessions(Timebase.SYSTEM);
    private final PasswordChecker checker;
    private final HttpWorkerPool workers;

    PasswordLogin(PasswordHash hash, HttpWorkerPool workers) {
        this.checker = new PasswordChecker(hash::matches, Timebase.SYSTEM);
        this.workers = workers;
    }

    /** The body is the password. */
    void logIn(HttpCall call) throws IOException, InterruptedException {
        require(call, new String(call.body(MAX_BODY_SIZE), UTF_8));
        tokens(call).forEach(sessions::close);
        setCookie(call, sessions.open(), LoginSessions.LIFETIME);
        call.send(200, HttpCall.TEXT, "logged in\n".getBytes(UTF_8));
    }

    void logOut(HttpCall call) throws IOException {
        tokens(call).forEach(sessions::close);
        setCookie(call, "", Duration.ZERO);
        call.send(200, HttpCall.TEXT, "logged out\n".getBytes(UTF_8));
    }

    boolean hasSession(HttpCall call) {
        return tokens(call).stream().anyMatch(sessions::isOpen);
    }

    /** Whether the request has a session or the password. Throws a {@link Refusal} if it has a wrong password. */
    boolean authenticates(HttpCall call) throws InterruptedException {
        if (hasSession(call)) {
            return true;
        } else if (!call.header("Authorization").orElse("").startsWith(BASIC)) {
            return false;
        }
        require(call, basicPassword(call.exactHeader("Authorization").orElseThrow()));
        return true;
    }

    /** Makes a 401. A page's script, known by its Origin, is not offered Basic: the browser would open a dialog of its own. */
    static Refusal challenge(HttpCall call, String message) {
        call.setHeader(
                "WWW-Authenticate",
                call.header("Origin").isPresent()
                        ? "Cookie realm=\"luxd\""
                        : "Basic realm=\"luxd\", charset=\"UTF-8\"");
        return new Refusal(Reason.UNAUTHORIZED, message);
    }

    private void require(HttpCall call, String password) throws InterruptedException {
        // On a slow board the hash alone can take as long as a request may.
        workers.suspendTimeout();
        try {
            if (!checker.isRight(call.source(), password)) {
                log.warn("wrong password from " + call.source().getHostAddress(), null);
                throw challenge(call, "wrong password");
            }
        } finally {
            workers.progress();
        }
    }

    /** The user's name is ignored. */
    private static String basicPassword(String header) {
        try {
            byte[] bytes =
                    Base64.getDecoder().decode(header.substring(BASIC.length()).strip());
            String pair = new String(bytes, UTF_8);
            if (pair.indexOf('\uFFFD') >= 0) {
                // Some clients, such as Python's requests, send Latin-1.
                pair = new String(bytes, ISO_8859_1);
            }
            return pair.substring(pair.indexOf(':') + 1);
        } catch (IllegalArgumentException e) {
            throw Refusal.bad("Basic authentication takes USER:PASSWORD in Base64");
        }
    }

    private static List<String> tokens(HttpCall call) {
        String start = cookieName(call) + "=";
        return Stream.of(call.exactHeader("Cookie").orElse("").split("[;,] *"))
                .filter(cookie -> cookie.startsWith(start))
                .map(cookie -> cookie.substring(start.length()))
                .toList();
    }

    private static void setCookie(HttpCall call, String token, Duration lifetime) {
        // Behind a proxy that ends TLS, only the Origin shows that the browser uses it.
        boolean secure = call.isEncrypted() || call.header("Origin").orElse("").startsWith("https:");
        call.setHeader(
                "Set-Cookie",
                cookieName(call) + "=" + token + "; Max-Age=" + lifetime.toSeconds()
                        + "; Path=/; HttpOnly; SameSite=Strict" + (secure ? "; Secure" : ""));
    }

    /** Browsers share a host's cookies between its ports, so tunnels to two boards need two names. */
    private static String cookieName(HttpCall call) {
        String port = call.host().substring(call.host().lastIndexOf(':') + 1);
        return port.matches("\\d{1,5}") ? "luxd-session-" + port : "luxd-session";
    }
}
