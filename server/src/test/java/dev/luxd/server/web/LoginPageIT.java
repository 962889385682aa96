package dev.luxd.server.web;

import static dev.luxd.server.web.BrowserFixture.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.net.URI;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The login in Chromium, which reaches loopback as board.test, and so takes it for another machine. */
class LoginPageIT {
    private static final String PASSWORD_BOX = "[type=password]";
    private static final String CCT = "[data-path='/simulation'] [name=cct]";
    private static final String YAML =
            TestServer.ONE_SENSOR + "coap: {write: nobody}\nweb:\n  password-file: web.password\n";

    @TempDir
    Path folder;

    @Test
    void logsInWritesAndLogsOutOverHttpAndHttps() throws Exception {
        WebCredentials.passwordFile(folder);
        WebCredentials.certificate(folder, WebCredentials.EC_KEY);
        try (Browser browser = new Browser()) {
            try (TestServer server = new TestServer(folder, YAML + "  hosts: [board.test]\n")) {
                browser.open(
                        URI.create("http://board.test:" + server.uri("http").getPort()));
                soon(() -> assertThat(browser.text("#read-only")).contains("travels in the clear"));
                assertThat(browser.overflowsAPhone()).isFalse();
                assertThat(browser.complaints()).isEmpty();
                browser.type(PASSWORD_BOX, "guess");
                soon(() -> assertThat(browser.text("#read-only .problem")).isEqualTo("Wrong password"));
                logInWriteAndLogOut(browser, server);
            }
            try (TestServer server = new TestServer(folder, YAML + "  certificate: web.crt\n  key: web.key\n")) {
                // As typed without a scheme, so that the redirection is followed.
                browser.open(
                        URI.create("http://board.test:" + server.uri("https").getPort()));
                soon(() -> assertThat(browser.text("#read-only"))
                        .contains("Log in")
                        .doesNotContain("in the clear"));
                logInWriteAndLogOut(browser, server);
            }
        }
    }

    private static void logInWriteAndLogOut(Browser browser, TestServer server) throws Exception {
        assertThat(browser.find(CCT).isEnabled()).isFalse();
        browser.type(PASSWORD_BOX, WebCredentials.PASSWORD);
        soon(() -> assertThat(browser.find(CCT).isEnabled()).isTrue());
        browser.type(CCT, "2700");
        RawClient coap = server.client();
        soon(() -> assertThat(coap.json("/simulation").get("cct").asInt()).isEqualTo(2700));
        browser.find("#logout").click();
        soon(() -> assertThat(browser.find(PASSWORD_BOX).isDisplayed()).isTrue());
        assertThat(browser.find(CCT).isEnabled()).isFalse();
    }
}
