package dev.luxd.server.push;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.luxd.server.Program;
import dev.luxd.server.config.PushConfig;
import dev.luxd.server.history.HistoryFixture;
import dev.luxd.server.history.ReadingQueue;
import dev.luxd.server.keys.KeyFileReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every kind of answer, from a scripted server. The test does the pausing, so no time passes. */
class BatchSenderTest {
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final Duration MINUTE = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    private final List<List<String>> requests = new CopyOnWriteArrayList<>();
    private final ByteArrayOutputStream log = new ByteArrayOutputStream();
    private final PrintStream standardError = System.err;
    private volatile int status = 204;
    private volatile String errorForEmptyWrites = "";
    private volatile String retryAfter = "";
    private volatile int maxLines = Integer.MAX_VALUE;
    private HttpServer server;
    private HistoryFixture history;
    private ReadingQueue queue;
    private BatchSender sender;

    @BeforeEach
    void start() throws IOException {
        System.setErr(new PrintStream(log, true, UTF_8));
        serve(HttpServer.create());
        history = new HistoryFixture(folder, "history: {}\nsensors: {a: {chip: bh1750, bus: 1}}", "2026-06-21T00:00Z");
        queue = history.openQueue("db");
        sendTo("http://127.0.0.1", List.of(), MINUTE);
        measure(10);
    }

    @AfterEach
    void stop() {
        System.setErr(standardError);
        server.stop(0);
        history.close();
    }

    private void serve(HttpServer unbound) throws IOException {
        server = unbound;
        server.bind(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/write", this::answer);
        server.start();
    }

    /** An error quotes the request, secrets and all. */
    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            List<String> lines = new String(new GZIPInputStream(exchange.getRequestBody()).readAllBytes(), UTF_8)
                    .lines()
                    .toList();
            requests.add(lines);
            String token = exchange.getRequestHeaders().getFirst("Authorization");
            int code = lines.size() > maxLines ? 413 : status;
            exchange.getResponseHeaders().add("Retry-After", retryAfter);
            exchange.getResponseHeaders().add("Location", "/write");
            exchange.sendResponseHeaders(code, code == 204 ? -1 : 0);
            if (code != 204) {
                exchange.getResponseBody()
                        .write((token + "\n" + exchange.getRequestURI() + (lines.isEmpty() ? errorForEmptyWrites : ""))
                                .getBytes(UTF_8));
            }
        }
    }

    private void sendTo(String host, List<X509Certificate> authorities, Duration timeout) throws IOException {
        URI url = URI.create(host + ":" + server.getAddress().getPort() + "/write?key=s3cret-key");
        PushConfig config = new PushConfig(url.toURL(), Optional.empty(), Optional.of("s3cret-token"), authorities);
        sender = new BatchSender(queue, new WriteEndpoint(config, timeout), "lab", config.toString());
    }

    private void measure(int readings) {
        history.run(SECOND.multipliedBy(readings), SECOND, time -> HistoryFixture.lux(50));
        history.save();
    }

    private Duration pause() throws InterruptedException {
        return sender.sendBatch().orElseThrow();
    }

    private void sendAll() throws InterruptedException {
        for (int i = 0; sender.sendBatch().isPresent(); i++) {
            assertThat(i).isLessThan(20);
        }
    }

    private Map<String, String> status() {
        return sender.status().entries().entrySet().stream()
                .collect(Collectors.toMap(
                        entry -> entry.getKey().name(),
                        entry -> entry.getValue().toString()));
    }

    @Test
    void aBacklogGoesInOrderAtAThousandReadingsASecond() throws Exception {
        measure(2490);
        assertThat(status()).containsEntry("push_backlog", "2500");
        assertThat(List.of(pause(), pause(), pause())).containsOnly(SECOND);
        assertThat(sender.sendBatch()).isEmpty();
        assertThat(requests).extracting(List::size).containsExactly(1000, 1000, 500);
        assertThat(requests.stream().flatMap(List::stream).toList()).isSorted().doesNotHaveDuplicates();
        assertThat(status()).containsEntry("push_backlog", "0").containsEntry("push_sent_total", "2500");
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 422})
    void aRefusedBatchIsLoggedAndPassedOver(int code) throws Exception {
        status = code;
        errorForEmptyWrites = " has no points";
        sendAll();
        assertThat(status())
                .containsEntry("push_backlog", "0")
                .containsEntry("push_sent_total", "0")
                .containsEntry("push_refused_total", "10")
                .containsEntry("push_error", "HTTP " + code + " Token *** /write?***");
        assertThat(log.toString(UTF_8)).contains("10 readings: HTTP " + code).doesNotContain("s3cret");
    }

    @Test
    void aBatchThatIsTooLargeIsHalved() throws Exception {
        maxLines = 4;
        sendAll();
        assertThat(requests).extracting(List::size).containsExactly(10, 5, 2, 2, 2, 2, 2);
        assertThat(status()).containsEntry("push_sent_total", "10");
    }

    @Test
    void aServerForWhichOneReadingIsTooLargeLosesNone() throws Exception {
        maxLines = 0;
        assertThat(List.of(pause(), pause(), pause())).containsOnly(SECOND);
        assertThat(pause()).isGreaterThan(MINUTE);
        maxLines = 10;
        sendAll();
        assertThat(requests).extracting(List::size).containsExactly(10, 5, 2, 1, 10);
    }

    @ParameterizedTest
    @ValueSource(ints = {301, 307, 400, 401, 403, 404, 405})
    void aWrongConfigurationKeepsTheReadingsAndIsLoggedOnce(int code) throws Exception {
        status = code;
        assertThat(List.of(pause(), pause()))
                .allSatisfy(pause -> assertThat(pause.toSeconds()).isBetween(150L, 300L));
        assertThat(requests).filteredOn(lines -> !lines.isEmpty()).hasSize(2);
        assertThat(status()).containsEntry("push_backlog", "10");
        assertThat(status().get("push_error")).contains("HTTP " + code, "check the");
        assertThat(log.toString(UTF_8)).containsOnlyOnce("cannot push").doesNotContain("s3cret");
        status = 204;
        sendAll();
        assertThat(status()).containsEntry("push_sent_total", "10").doesNotContainKey("push_error");
    }

    @ParameterizedTest
    @ValueSource(ints = {429, 500, 503})
    void aBusyServerGetsGrowingPausesWithJitter(int code) throws Exception {
        status = code;
        List<Long> pauses = new ArrayList<>();
        for (long least : new long[] {1, 2, 4, 8, 16, 32, 64, 128, 150, 150, 150, 150}) {
            pauses.add(pause().toMillis());
            assertThat(pauses.get(pauses.size() - 1)).isBetween(least * 1000, least * 2000);
        }
        assertThat(pauses.stream().skip(8).distinct()).hasSizeGreaterThan(1);
        status = 204;
        sendAll();
        assertThat(requests).hasSize(13).containsOnly(requests.get(0));
        status = code;
        measure(1);
        assertThat(pause().toMillis()).isBetween(1000L, 2000L);
    }

    @Test
    void retryAfterIsObeyedUpToAnHour() throws Exception {
        status = 429;
        retryAfter = "600";
        assertThat(pause().toSeconds()).isBetween(600L, 601L);
        retryAfter = DateTimeFormatter.RFC_1123_DATE_TIME.format(
                ZonedDateTime.now(ZoneOffset.UTC).plusMinutes(30));
        assertThat(pause().toMinutes()).isBetween(28L, 30L);
        retryAfter = "999999999999999999";
        assertThat(pause().toMinutes()).isEqualTo(60);
        retryAfter = "soon";
        assertThat(pause().toSeconds()).isBetween(8L, 16L);
    }

    @Test
    void aFrozenServerIsGivenUp() throws Exception {
        server.removeContext("/write");
        server.createContext("/write", neverAnswered -> {});
        sendTo("http://127.0.0.1", List.of(), SECOND);
        pause();
        assertThat(status()).containsEntry("push_backlog", "10").containsEntry("push_error", "no answer in 1 s");
    }

    @Test
    void tlsChecksTheAuthorityAndTheHostName() throws Exception {
        Program.need("openssl");
        Program.run(folder, "sh", "-c", """
                openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert \
                  -subj /CN=db -addext subjectAltName=IP:127.0.0.1 &&
                openssl pkcs12 -export -in cert -inkey key -out db.p12 -passout pass:test
                """);
        char[] password = "test".toCharArray();
        KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
        keys.init(KeyStore.getInstance(folder.resolve("db.p12").toFile(), password), password);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(keys.getKeyManagers(), null, null);
        HttpsServer secure = HttpsServer.create();
        secure.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.stop(0);
        serve(secure);
        List<X509Certificate> authority = KeyFileReader.certificates(folder.resolve("cert"));

        sendTo("https://127.0.0.1", List.of(), MINUTE);
        pause();
        assertThat(status().get("push_error")).contains("certification path");
        sendTo("https://localhost", authority, MINUTE);
        pause();
        assertThat(status().get("push_error")).contains("localhost");
        assertThat(requests).isEmpty();
        sendTo("https://127.0.0.1", authority, MINUTE);
        sendAll();
        assertThat(status()).containsEntry("push_sent_total", "10");
    }
}
