package dev.luxd.server.web;

import static dev.luxd.server.web.WebCredentials.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import dev.luxd.server.keys.KeyFileReader;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpsTest {
    private static final String YAML =
            TestServer.ONE_SENSOR + "web: {certificate: web.crt, key: web.key, password-file: web.password}\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                WebCredentials.EC_KEY,
                "openssl ecparam -genkey -name secp384r1 -out web.key",
                "openssl genrsa -out web.key 2048",
                "openssl genrsa -traditional -out web.key 2048"
            })
    void servesWithTheUsualKindsOfKey(String keyCommand) throws Exception {
        try (TestServer server = start(keyCommand)) {
            HttpResponse<String> answer = logIn(server.uri("https"));
            assertThat(answer.statusCode()).isEqualTo(200);
            assertThat(answer.headers().firstValue("Set-Cookie").orElseThrow()).endsWith("; Secure");
        }
    }

    @Test
    void oneFileMayHoldBothTheKeyAndTheCertificate() throws Exception {
        WebCredentials.certificate(folder, WebCredentials.EC_KEY);
        WebCredentials.passwordFile(folder);
        Program.run(folder, "sh", "-c", "cat web.crt >> web.key");
        try (TestServer server = new TestServer(folder, YAML.replace("web.crt", "web.key"))) {
            assertThat(logIn(server.uri("https")).statusCode()).isEqualTo(200);
        }
    }

    @Test
    void plainHttpGetsOnlyHealthAndTheWayToHttps() throws Exception {
        try (TestServer server = start(WebCredentials.EC_KEY)) {
            URI web = server.uri("https");
            assertThat(Http.get(web, "/api/v1/?rt=x", "Host: board.test:8683").head())
                    .contains(" 307 ", "location: https://board.test:8683/api/v1/?rt=x");
            assertThat(Http.get(web, "/", "Host: other.test").status()).isEqualTo(403);
            assertThat(Http.get(web, "/healthz").body()).startsWith("s ");
            assertThat(Http.ask(web, "POST /login", PASSWORD).head())
                    .contains(" 400 ")
                    .doesNotContain("cookie");
            assertThat(Http.put(web, "/simulation", "{\"cct\":3000}").body()).contains("use " + web);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            true                                  | certificate: web.crt                   | 2 | web needs the key 'key'
            true                                  | key: web.key                           | 2 | web needs the key 'certificate'
            true                                  | certificate: web.key, key: web.crt     | 2 | PEM certificate
            chmod 644 web.key                     | certificate: web.crt, key: web.key     | 2 | chmod 600
            openssl ecparam -genkey -name prime256v1 -out web.key | certificate: web.crt, key: web.key | 2 | does not belong
            true                                  | password-file: hunter2                 | 2 | names no file that exists
            echo hunter2 > web.password           | password-file: web.password            | 2 | holds no password hash
            chmod 644 web.password                | password-file: web.password            | 2 | chmod 600
            true                                  | password: hunter2                      | 2 | password-file
            true                                  | bind: all, password-file: web.password | 0 | travels in the clear
            """)
    void checkNamesTheMistake(String preparation, String keys, int status, String message) throws Exception {
        WebCredentials.certificate(folder, WebCredentials.EC_KEY);
        WebCredentials.passwordFile(folder);
        Program.run(folder, "sh", "-c", preparation);
        Path file = Files.writeString(folder.resolve("c.yaml"), TestServer.ONE_SENSOR + "web: {" + keys + "}");
        CommandRun check = new CommandRun("check " + file);
        assertThat(check.status()).as(check.err()).isEqualTo(status);
        assertThat(check.err()).contains("c.yaml:5: ", message).doesNotContain("hunter2");
    }

    private TestServer start(String keyCommand) throws IOException, InterruptedException {
        WebCredentials.certificate(folder, keyCommand);
        WebCredentials.passwordFile(folder);
        return new TestServer(folder, YAML);
    }

    /** As a client that trusts only this certificate. */
    private HttpResponse<String> logIn(URI web) throws Exception {
        KeyStore trusted = KeyStore.getInstance("JKS");
        trusted.load(null, null);
        trusted.setCertificateEntry(
                "web", KeyFileReader.certificates(folder.resolve("web.crt")).get(0));
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(trusted);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);
        HttpRequest request = HttpRequest.newBuilder(web.resolve("/login"))
                .POST(HttpRequest.BodyPublishers.ofString(PASSWORD))
                .build();
        return HttpClient.newBuilder().sslContext(tls).build().send(request, HttpResponse.BodyHandlers.ofString());
    }
}
