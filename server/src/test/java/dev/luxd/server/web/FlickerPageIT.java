package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Flicker over I2C alone on the page: what it says of a result, and the comparison of lamps. */
class FlickerPageIT extends BrowserFixture {
    private static final String LABEL = "[name=label]";
    private static final String FORMULA = "=1+1, \"<b>Küche\"";

    private Program serveDesk() throws IOException {
        Files.writeString(folder.resolve("luxd.yaml"), """
                sensors: {desk: {chip: vd6283, bus: simulated}}
                simulation: {cct: 2700, frequency: 625, modulation: 1}
                """);
        return serve(0, "--config=luxd.yaml");
    }

    private static String row(int number) {
        return ".lamps tbody tr:nth-child(" + number + ")";
    }

    private static long count(String selector) {
        return (Long) browser.evaluate("document.querySelectorAll('" + selector + "').length");
    }

    /** Measures until the lamp's row says this, since a busy machine can make a risk unknown. */
    private static void measure(int number, String label, String expected) {
        soon(() -> {
            if (count(row(number)) > 0) {
                browser.press(row(number), "Remove lamp " + number);
            }
            browser.type(LABEL, label);
            soon(() -> assertThat(browser.find(".measure button").isEnabled()).isTrue());
            assertThat(browser.text(row(number))).contains(expected);
        });
    }

    private static int barWidth(String channel) {
        return browser.find("[data-channel=" + channel + "] .track i").getSize().width;
    }

    @Test
    void comparesLampsWithoutFlatteringThem() throws Exception {
        try (Program server = serveDesk();
                RawClient coap = server.client()) {
            int port = open(server);
            reads(LUX, 500);
            soon(() -> assertThat(barWidth("red")).isGreaterThan(barWidth("blue")));
            shows("[data-channel=blue] .headroom", "%");

            measure(1, "PWM", "No flicker seen up to 500 Hz");
            shows("[data-field=risk]", "No flicker seen up to 500 Hz");
            assertThat(browser.find("[data-field=risk]").getDomAttribute("data-tone"))
                    .isEmpty();
            shows(".remarks", "Over I2C alone");
            shows(".remarks", "indicative");
            shows(".age", "s ago");

            coap.set("/simulation", "frequency=100 modulation=0.3");
            measure(2, FORMULA, "High risk");
            coap.set("/simulation", "illuminance=0");
            measure(3, "3-4", "Too dark");
            shows("[data-field=reason]", "closer to the lamp");
            assertThat(count(".results .point")).isOne();
            shows(".results .plotted", "no. 1, 3");

            browser.type(row(1) + " input", "Hall");
            open(server);
            shows(row(3), "Too dark");
            List<String> csv =
                    browser.download(".comparison a[download]", folder).lines().toList();
            assertThat(csv).hasSize(4);
            assertThat(csv.get(0)).startsWith("\ufefflabel,time,illuminance,");
            assertThat(csv.get(1)).startsWith("\"Hall\",").endsWith(",none,,500,i2c,true");
            assertThat(csv.get(2)).startsWith("\"'=1+1, \"\"<b>Küche\"\"\",").contains(",high,");
            assertThat(csv.get(3)).startsWith("\"'3-4\",").contains(",unknown,dark,");
            assertThat(browser.overflowsAPhone()).isFalse();
            assertThat(browser.complaints()).isEmpty();

            browser.open(URI.create("http://127.0.0.1:" + port + "/")
                    .resolve(browser.find(".comparison a[target]").getDomAttribute("href")));
            shows(row(2), FORMULA);
            assertThat(browser.text("h1")).containsPattern("\\d{4}-\\d\\d-\\d\\d");
            assertThat(browser.text("main")).contains("Simulated.", "Over I2C alone", "closer to the lamp");
            assertThat(count(".trace")).as("two plots each of two lamps").isEqualTo(4);
            assertThat(browser.complaints()).isEmpty();

            assertThat(browser.evaluate("""
                    (await import('./flicker-plots.js'))
                      .spectrum({ amplitude: [0, 0.1, 0.2, 0.3], step: 250, bandwidth: 500 }).xs.join()""")).isEqualTo("0,250,500");
        }
    }
}
