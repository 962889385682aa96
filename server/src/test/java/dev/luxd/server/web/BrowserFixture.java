package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Program;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** What the tests of the page share: one Chromium for each class, and the packaged jar to serve it. */
abstract class BrowserFixture {
    static final String LUX = "[data-field=illuminance]";
    static final String SCENE = "[data-path='/simulation'] ";

    static Browser browser;

    @TempDir
    Path folder;

    @BeforeAll
    static void launch() {
        browser = new Browser();
    }

    @AfterAll
    static void quit() {
        if (browser != null) {
            browser.close();
        }
    }

    Program serve(int webPort, String... source) throws IOException {
        List<String> command = Program.luxd("serve", "--port=0", "--web-port=" + webPort, "--state-dir=state");
        // The optimising compiler would only take processor time from the browser in so short a run.
        command.add(1, "-XX:TieredStopAtLevel=1");
        command.addAll(List.of(source));
        return new Program(folder, Map.of(), command);
    }

    static int open(Program server) throws IOException {
        int port = Integer.parseInt(
                server.awaitOutput("http://127.0.0.1:(\\d+)\\D").group(1));
        browser.open(URI.create("http://127.0.0.1:" + port));
        return port;
    }

    static void soon(ThrowingRunnable check) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .atMost(Duration.ofSeconds(60))
                .ignoreExceptions()
                .untilAsserted(check);
    }

    static void shows(String selector, String text) {
        soon(() -> assertThat(browser.text(selector)).containsIgnoringCase(text));
    }

    static void reads(String selector, double amount) {
        soon(() -> assertThat(Double.parseDouble(browser.text(selector))).isCloseTo(amount, withinPercentage(5)));
    }
}
