package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BoundsTest {
    private final List<Http> open = new ArrayList<>();
    private TestServer server;
    private URI web;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        server = new TestServer(folder, WebServiceTest.WITH_WEB);
        web = server.uri("http");
    }

    @AfterEach
    void stop() throws IOException {
        hangUp();
        server.close();
    }

    @Test
    void idleConnectionsShutNobodyOut() throws IOException {
        for (int i = 0; i < ConnectionTable.MAX_CONNECTIONS + 1; i++) {
            keep(new Http(web)).send(i % 2 == 0 ? "" : "GET /hea");
        }
        assertThat(Http.get(web, "/healthz").body()).startsWith("s ");
        assertThat(open.get(0).rest()).isEmpty();
    }

    /** More streams in all than there may be connections, so that a dead one that is still counted would show. */
    @Test
    void streamsAreBoundedAndGiveTheirPlacesBack() throws IOException {
        for (int round = 0; round <= ConnectionTable.MAX_CONNECTIONS / EventStreams.MAX_STREAMS; round++) {
            for (int i = 0; i < EventStreams.MAX_STREAMS; i++) {
                assertThat(keep(new Http(web))
                                .send("GET /events HTTP/1.1\r\n\r\n")
                                .line())
                        .contains("200");
            }
            assertThat(Http.get(web, "/events").head()).contains(" 503 ", "retry-after");
            assertThat(Http.get(web, "/").status()).isEqualTo(200);
            hangUp();
            awaitNoStreams();
        }
    }

    @Test
    void aStalledBrowserStallsNothingElseAndIsDropped() throws IOException {
        Http live = keep(Http.events(web));
        // Far more than a socket's buffers hold.
        Http deaf = keep(new Http(web)).send("GET /uPlot.iife.js HTTP/1.1\r\n\r\n".repeat(200));
        Http slowHead = keep(new Http(web)).send("GET / HTTP/1.1\r\nHo");
        Http slowBody = keep(new Http(web))
                .send("PUT /api/simulation HTTP/1.1\r\nContent-Type: application/json\r\nContent-Length: 9\r\n\r\n{");

        await().until(BoundsTest::isSendingAFile);
        assertThat(Http.put(web, "/simulation", "{\"illuminance\":0}").status()).isEqualTo(200);
        RawClient coap = server.client();
        await().until(() -> coap.json("/sensors/s/als").path("illuminance").asDouble(500) < 1);
        assertThat(live.event("/simulation", "\"illuminance\":0,").has("values"))
                .isTrue();

        assertThat(slowHead.rest()).isEmpty();
        assertThat(slowBody.rest()).isEmpty();
        await().atMost(Duration.ofSeconds(30)).until(() -> !isSendingAFile());
        await().untilAsserted(() -> assertThatThrownBy(() -> deaf.send("\r\n")).isInstanceOf(IOException.class));
        coap.set("/simulation", "cct=2222");
        assertThat(live.event("/simulation", "2222").has("values")).isTrue();
    }

    /** Asking the connection instead would wake the thread that is stalled on it. */
    private static boolean isSendingAFile() {
        return Thread.getAllStackTraces().values().stream()
                .flatMap(Stream::of)
                .anyMatch(frame -> frame.getClassName().equals(StaticFiles.class.getName()));
    }

    private void awaitNoStreams() {
        await().ignoreExceptions().until(() -> Http.get(web, "/metrics").body().contains("luxd_web_streams 0"));
    }

    private Http keep(Http http) {
        open.add(http);
        return http;
    }

    private void hangUp() throws IOException {
        for (Http http : open) {
            http.close();
        }
        open.clear();
    }
}
