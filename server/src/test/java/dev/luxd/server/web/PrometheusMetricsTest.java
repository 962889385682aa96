package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.luxd.sensors.catalog.Chips;
import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrometheusMetricsTest {
    private static final String VD6283 = "{chip=\"vd6283\",sensor=\"vd6283\",simulated=\"true\"}";

    @TempDir
    Path folder;

    private static String scrape(TestServer server) throws IOException {
        return Http.get(server.uri("http"), "/metrics").body();
    }

    private static double sample(String metrics, String series) {
        Matcher line =
                Pattern.compile("(?m)^" + Pattern.quote(series) + " (.+)").matcher(metrics);
        assertThat(line.find()).as("%s in %s", series, metrics).isTrue();
        return Double.parseDouble(line.group(1));
    }

    @Test
    void promtoolAcceptsTheMetricsOfEveryChip() throws Exception {
        Program.need("promtool");
        String sensors = Chips.all().stream()
                .map(chip -> "  %s: {chip: %1$s, bus: simulated}\n".formatted(chip.name()))
                .collect(Collectors.joining());
        try (TestServer server = new TestServer(folder, "web: {port: 0}\nsensors:\n" + sensors)) {
            String metrics = await().atMost(Duration.ofSeconds(60))
                    .until(() -> scrape(server), text -> text.contains("luxd_flicker_risk"));
            assertThat(metrics.lines().filter(line -> line.matches("luxd_sensor_up.* 1.0")))
                    .hasSameSizeAs(Chips.all());
            assertThat(metrics)
                    .contains("luxd_proximity{", "luxd_als_gain{channel=\"all\"", "luxd_als_counts{channel=\"red\"");
            Files.writeString(folder.resolve("metrics"), metrics);
            assertThat(Program.run(folder, "sh", "-c", "promtool check metrics < metrics && echo accepted"))
                    .isEqualTo("accepted\n");
        }
    }

    @Test
    void followTheSensorAndLeaveOutWhatWasNotMeasured() throws IOException {
        try (TestServer server = new TestServer(folder, WebServiceTest.WITH_WEB.replace("  s:", "  vd6283:"))) {
            RawClient coap = server.client();
            coap.ask(Packet.observe("/sensors/vd6283"));
            coap.ask(Packet.get("/nothing"));
            String metrics = await().until(() -> scrape(server), text -> text.contains("illuminance"));
            assertThat(sample(metrics, "luxd_als_illuminance_lux" + VD6283)).isCloseTo(500, withinPercentage(5));
            assertThat(sample(metrics, "luxd_requests_total")).isEqualTo(2);
            assertThat(sample(metrics, "luxd_refusals_total")).isEqualTo(1);
            assertThat(sample(metrics, "luxd_observers")).isEqualTo(1);
            assertThat(sample(metrics, "luxd_handshakes_total")).isZero();

            coap.set("/simulation", "1000000");
            metrics = await().until(() -> scrape(server), text -> text.contains("saturated" + VD6283 + " 1"));
            assertThat(metrics).doesNotContain("illuminance", "cct");

            coap.set("/simulation", "unplugged=on");
            await().untilAsserted(() -> assertThat(scrape(server))
                    .contains("luxd_sensor_up" + VD6283 + " 0")
                    .doesNotContain("luxd_als"));
        }
    }

    @Test
    void healthyWhileAnySensorWorks() throws IOException {
        String yaml = """
                web: {}
                sensors:
                  here: {chip: vd6283, bus: simulated}
                  gone: {chip: vd6283, bus: 9999}
                """;
        try (TestServer two = new TestServer(Files.createDirectory(folder.resolve("two")), yaml)) {
            URI web = two.uri("http");
            assertThat(healthOnce(web, "here ok\ngone failed\n")).isEqualTo(200);
            two.client().set("/simulation", "unplugged=true");
            assertThat(healthOnce(web, "here failed\ngone failed\n")).isEqualTo(503);
        }
    }

    private static int healthOnce(URI web, String body) {
        return await().until(
                        () -> Http.get(web, "/healthz"), answer -> answer.body().equals(body))
                .status();
    }
}
