package dev.luxd.server.web;

import static dev.luxd.server.web.WebCredentials.PASSWORD;
import static dev.luxd.server.web.WebCredentials.basic;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.TestServer;
import dev.luxd.server.web.Http.Answer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Base64;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** With {@code write: nobody}, loopback has the rights of another machine. */
class PasswordLoginTest {
    private TestServer server;
    private URI web;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        WebCredentials.passwordFile(folder);
        server = new TestServer(
                folder, TestServer.ONE_SENSOR + "coap: {write: nobody}\nweb: {password-file: web.password}\n");
        web = server.uri("http");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void aScriptWritesWithThePasswordAndReadsWithout() throws IOException {
        assertThat(write().head()).contains(" 401 ", "www-authenticate: basic");
        assertThat(write(basic("guess")).body()).isEqualTo("wrong password\n");
        assertThat(write("Authorization: Basic ???").status()).isEqualTo(400);
        assertThat(Http.get(web, "/api/v1/simulation").body()).contains("\"cct\":4000");
        assertThat(Http.get(web, "/api/v1/sensors/s/trace").status()).isEqualTo(401);

        assertThat(write(basic(PASSWORD)).body()).contains("\"cct\":3000");
        assertThat(Http.get(web, "/api/v1/sensors/s/trace", basic(PASSWORD)).status())
                .isEqualTo(200);
        assertThat(write(basic("guess")).status()).isEqualTo(401);
    }

    @Test
    void accentsMatchHoweverTheyAreEncoded() throws IOException {
        String latin1 = Base64.getEncoder().encodeToString((":" + PASSWORD).getBytes(ISO_8859_1));
        assertThat(write(basic(Normalizer.normalize(PASSWORD, Normalizer.Form.NFD)))
                        .status())
                .isEqualTo(200);
        assertThat(write("Authorization: basic " + latin1).status()).isEqualTo(200);
    }

    @Test
    void aCookieGivesTheRightToWriteUntilTheLogout() throws IOException {
        String origin = "Origin: " + web;
        assertThat(Http.ask(web, "POST /login", "guess", origin).head())
                .contains(" 401 ")
                .doesNotContain("set-cookie", "basic");
        String head = Http.ask(web, "POST /login", PASSWORD, origin).head();
        assertThat(head).contains("; httponly; samesite=strict").doesNotContain("; secure");
        String cookie = head.replaceFirst("(?s).*set-cookie: (luxd-session-\\d+=\\w{64});.*", "Cookie: other=1; $1");

        assertThat(write(cookie, origin).status()).isEqualTo(200);
        assertThat(write(cookie + "0", origin).status()).isEqualTo(401);
        assertThat(write(cookie, "Origin: http://127.0.0.1:1").status()).isEqualTo(403);
        assertThat(Http.get(web, "/logout", cookie).status()).isEqualTo(405);

        assertThat(Http.ask(web, "POST /logout", "", cookie, origin).head()).contains("max-age=0");
        assertThat(write(cookie, origin).status()).isEqualTo(401);
    }

    @Test
    void thePageAndScriptsShareOneLimitOnWrongPasswords() throws IOException {
        for (int i = 0; i < PasswordChecker.FAILURES_PER_SOURCE; i++) {
            assertThat(Http.ask(web, "POST /login", "guess" + i).status()).isEqualTo(401);
        }
        assertThat(write(basic(PASSWORD)).head()).contains(" 429 ", "retry-after");
        assertThat(Http.get(web, "/").status()).isEqualTo(200);
    }

    @Test
    void withoutAPasswordThereIsNoLogin(@TempDir Path folder) throws IOException {
        server.close();
        server = new TestServer(folder, TestServer.ONE_SENSOR + "coap: {write: nobody}\nweb: {}\n");
        web = server.uri("http");
        assertThat(Http.ask(web, "POST /login", PASSWORD).status()).isEqualTo(404);
        Answer refused = write(basic(PASSWORD));
        assertThat(refused.status()).isEqualTo(403);
        assertThat(refused.body()).contains("luxd passwd").doesNotContain("DTLS");
    }

    private Answer write(String... headers) throws IOException {
        return Http.ask(web, "PUT /api/v1/simulation", "cct=3000", headers);
    }
}
