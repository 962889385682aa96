package dev.luxd.server.push;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.Version;
import dev.luxd.server.config.PushConfig;
import dev.luxd.server.keys.TrustedAuthorities;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** The database's URL. It uses {@link HttpURLConnection}, since the JDK's newer client keeps a thread that wakes every 3 s. */
final class WriteEndpoint {
    private static final int MAX_BODY_READ = 4096;
    private static final int MAX_BODY_SHOWN = 200;

    /** @param body the start of an error's text, fit for a log */
    record Answer(int status, String body, Duration retryAfter) {
        @Override
        public String toString() {
            return "HTTP " + status + (body.isEmpty() ? "" : " " + body);
        }
    }

    private final PushConfig config;
    private final Duration timeout;
    private final Optional<String> credentials;
    private final @Nullable SSLSocketFactory ownTrust;

    /** @param timeout for a whole request */
    WriteEndpoint(PushConfig config, Duration timeout) throws IOException {
        this.config = config;
        this.timeout = timeout;
        this.credentials = config.secret()
                .map(secret -> config.username()
                        .map(user -> Base64.getEncoder().encodeToString((user + ":" + secret).getBytes(UTF_8)))
                        .orElse(secret));
        this.ownTrust = config.authorities().isEmpty() ? null : trusting(config.authorities());
    }

    /** @throws IOException if there is no answer; its message says why */
    Answer post(String lines) throws IOException {
        HttpURLConnection http = open();
        // The connection's own timeouts cover neither a blocked write nor an answer that trickles in.
        CompletableFuture<Boolean> inTime =
                new CompletableFuture<Boolean>().completeOnTimeout(false, timeout.toMillis(), TimeUnit.MILLISECONDS);
        Future<?> unused = inTime.thenRun(http::disconnect);
        try {
            try (OutputStream body = new GZIPOutputStream(http.getOutputStream())) {
                body.write(lines.getBytes(UTF_8));
            }
            int status = http.getResponseCode();
            if (status < 0) {
                throw new IOException("the answer is not HTTP; check the url's port, and http or https");
            }
            return new Answer(status, errorText(http), retryAfter(http.getHeaderField("Retry-After")));
        } catch (UnknownHostException e) {
            throw new IOException("the name " + config.url().getHost() + " does not resolve", e);
        } catch (IOException | RuntimeException e) {
            boolean late = inTime.isDone() || e instanceof SocketTimeoutException;
            throw new IOException(late ? "no answer in " + timeout.toSeconds() + " s" : shown(Messages.why(e)), e);
        } finally {
            inTime.complete(true);
        }
    }

    private HttpURLConnection open() throws IOException {
        HttpURLConnection http = (HttpURLConnection) config.url().openConnection();
        if (ownTrust != null && http instanceof HttpsURLConnection https) {
            https.setSSLSocketFactory(ownTrust);
        }
        http.setConnectTimeout((int) timeout.toMillis());
        http.setReadTimeout((int) timeout.toMillis());
        // Following a redirect would turn the POST into a GET, whose success would pass for that of the write.
        http.setInstanceFollowRedirects(false);
        http.setDoOutput(true);
        http.setRequestProperty("Content-Type", "text/plain; charset=utf-8");
        http.setRequestProperty("Content-Encoding", "gzip");
        http.setRequestProperty("Accept", "*/*");
        http.setRequestProperty("User-Agent", "luxd/" + Version.NUMBER);
        http.setRequestProperty("Connection", "close");
        String scheme = config.username().isPresent() ? "Basic " : "Token ";
        credentials.ifPresent(value -> http.setRequestProperty("Authorization", scheme + value));
        return http;
    }

    private String errorText(HttpURLConnection http) {
        try (InputStream body = http.getErrorStream()) {
            return body == null ? "" : shown(new String(body.readNBytes(MAX_BODY_READ), UTF_8));
        } catch (IOException theStatusIsEnough) {
            return "";
        }
    }

    /** Hides the secrets: servers quote requests in their errors, which go into the log and {@code /status}. */
    private String shown(String text) {
        String safe = text;
        for (Optional<String> secret :
                List.of(credentials, config.secret(), Optional.of(config.url().getQuery()))) {
            safe = secret.isPresent() ? safe.replace(secret.get(), "***") : safe;
        }
        safe = Messages.printable(safe.strip().replaceAll("\\s+", " "));
        return safe.length() > MAX_BODY_SHOWN ? safe.substring(0, MAX_BODY_SHOWN) + "..." : safe;
    }

    /** Seconds or a date (RFC 9110, section 10.2.3); zero for anything else. */
    private static Duration retryAfter(@Nullable String header) {
        if (header == null) {
            return Duration.ZERO;
        }
        try {
            return header.matches("\\d{1,18}")
                    ? Duration.ofSeconds(Long.parseLong(header))
                    : Duration.between(
                            Instant.now(), DateTimeFormatter.RFC_1123_DATE_TIME.parse(header, Instant::from));
        } catch (DateTimeException e) {
            return Duration.ZERO;
        }
    }

    private static SSLSocketFactory trusting(List<X509Certificate> authorities) throws IOException {
        try {
            TrustManagerFactory trust = TrustedAuthorities.only(authorities);
            SSLContext tls = SSLContext.getInstance("TLS");
            tls.init(null, trust.getTrustManagers(), null);
            return tls.getSocketFactory();
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot use push's ca-file: " + Messages.why(e), e);
        }
    }
}
