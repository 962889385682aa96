package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The page of the packaged jar, in Chromium. */
class PageIT extends BrowserFixture {
    @Test
    void drivesTheSimulatedSensor() throws Exception {
        try (Program server = serve(0, "--simulate", "--dtls-port=0")) {
            open(server);
            try (RawClient coap = server.client()) {
                reads(LUX, 500);
                shows("section .badge", "simulated");
                reads("[data-field=frequency]", 100);
                shows("[data-field=risk]", "high risk");

                browser.type(SCENE + "[name=illuminance]", "1200");
                reads(LUX, 1200);
                browser.press(Keys.TAB);
                browser.press(Keys.HOME);
                soon(() -> assertThat(
                                coap.json("/simulation").get("illuminance").asDouble())
                        .isZero());
                browser.type(SCENE + "[name=illuminance]", "1 klx");
                reads(LUX, 1000);

                browser.find("[name=gain_ir]").sendKeys(Keys.HOME);
                soon(() -> assertThat(
                                coap.ask(Packet.get("/sensors/vd6283/gain/ir")).text())
                        .contains("0.71"));
                soon(() -> assertThat(browser.find("[name=auto]").isSelected()).isFalse());
                shows("section .form .note", "Automatic ranging is off");
                browser.type("[name=exposure]", "50");
                soon(() -> assertThat(browser.find("[name=exposure]").getDomProperty("value"))
                        .isEqualTo("49.6"));
                coap.set("/sensors/vd6283/gain/blue", "25");
                soon(() -> assertThat(browser.find("[name=gain_blue]").getDomProperty("value"))
                        .isEqualTo("25"));

                coap.set("/simulation", "1000000");
                shows(LUX, "saturated");
                shows("[data-field=saturated]", "turn on auto range");
                shows("[data-channel=green]", "clipped");
                browser.find("[name=unplugged]").sendKeys(Keys.SPACE);
                shows("section .notice", "failed");
                shows(LUX, "–");
                assertThat(browser.find("[name=exposure]").isEnabled()).isFalse();
                assertThat(browser.overflowsAPhone()).isFalse();
                assertThat(browser.complaints()).isEmpty();

                browser.type(SCENE + "[name=cct]", "<b>warm</b>");
                shows(SCENE + ".problem", "not '<b>warm</b>'");
            }
        }
    }

    @Test
    void showsWhatAKernelDriverGivesAndNoMore() throws Exception {
        Path device = Files.createDirectory(folder.resolve("device"));
        Files.writeString(device.resolve("name"), "tcs3472\n");
        Files.writeString(device.resolve("in_intensity_clear_raw"), "900\n");
        Files.writeString(folder.resolve("luxd.yaml"), "sensors: {s: {chip: iio, device: ./device}}");
        try (Program server = serve(0, "--config=luxd.yaml")) {
            open(server);
            shows(LUX, "counts only");
            shows(".history .note", "add history: {} to the configuration");
            shows("section header", "tcs3472");
            shows("[data-channel=clear]", "900");
            assertThat(browser.find("[data-channel=clear] .track").isDisplayed())
                    .isFalse();
            assertThat(browser.find("[data-channel=red]").isDisplayed()).isFalse();
            assertThat(browser.find("[data-field=cct]").isDisplayed()).isFalse();
            assertThat(browser.complaints()).isEmpty();
        }
    }

    @Test
    void showsEveryFamilyReadOnlyAndOutlastsARestart() throws Exception {
        String families = Files.readString(Program.ROOT.resolve("config/three-families.yaml"));
        Files.writeString(folder.resolve("luxd.yaml"), families + "coap: {write: nobody}\n");
        int port;
        try (Program server = serve(0, "--config=luxd.yaml")) {
            port = open(server);
            for (String id : List.of("vd6283", "apds9930", "tsl4531")) {
                reads("[data-path='/sensors/" + id + "'] " + LUX, 500);
            }
            shows("#read-only", "read-only");
            soon(() -> {
                browser.press(".measure", "Keep the latest");
                assertThat(browser.text(".lamps tbody tr")).contains("simulated");
            });
            assertThat(browser.find(SCENE + "[name=cct]").isEnabled()).isFalse();
            assertThat(browser.complaints()).isEmpty();
        }
        shows("#outage", "disconnected");
        shows(LUX, "–");

        Files.writeString(folder.resolve("luxd.yaml"), families);
        try (Program server = serve(port, "--config=luxd.yaml")) {
            server.awaitOutput("http://");
            soon(() ->
                    assertThat(browser.find(SCENE + "[name=cct]").isEnabled()).isTrue());
            shows("#link", "live");
            reads(LUX, 500);
        }
    }
}
