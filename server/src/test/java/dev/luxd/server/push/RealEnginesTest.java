package dev.luxd.server.push;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.TestServer;
import dev.luxd.server.config.PushConfig;
import dev.luxd.server.history.HistoryFixture;
import dev.luxd.server.history.ReadingQueue;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A whole luxd and Debian's databases. luxd is restarted where a test would otherwise wait a minute for the history's save. */
class RealEnginesTest {
    private static final ConditionFactory PATIENTLY = await().atMost(Duration.ofMinutes(3));
    private static final int EARLIER_READINGS = 1100;
    private static final String YAML = """
            name: lab
            web: {port: 0}
            history: {}
            sensors:
              desk: {chip: vd6283, bus: simulated, interval: 200ms, light-source: led}
              door: {chip: apds9930, bus: simulated, interval: 200ms}
            """;

    @TempDir
    Path folder;

    /** The metrics of a luxd that has measured everything once. */
    private String scraped;

    @Test
    void influxDbGetsEveryReadingAfterAnOutage() throws Exception {
        Files.setPosixFilePermissions(
                Files.writeString(folder.resolve("password"), "sécret\n"),
                PosixFilePermissions.fromString("rw-------"));
        try (Engine engine = Engine.influxDb(folder)) {
            influxQl(engine, "CREATE USER luxd WITH PASSWORD 'sécret' WITH ALL PRIVILEGES");
            influxQl(engine, "CREATE DATABASE light");
            findsEveryReadingAfterAnOutage(
                    engine,
                    "{url: '" + engine.url + "/write?db=light', username: luxd, password-file: password}",
                    () -> influxQl(engine, "SELECT sensor, illuminance_lux FROM luxd_als WHERE illuminance_lux >= 0")
                            .lines()
                            .skip(1)
                            .map(line -> line.split(","))
                            .map(cells -> reading(cells[3], cells[2], cells[4]))
                            .toList());
        }
    }

    @Test
    void victoriaMetricsGetsEveryReadingOnceUnderTheNamesOfTheMetrics() throws Exception {
        try (Engine engine = Engine.victoriaMetrics(folder)) {
            findsEveryReadingAfterAnOutage(
                    engine,
                    engine.url + "/write",
                    () -> export(engine, "luxd_als_illuminance_lux", "sensor,__timestamp__:unix_ms,__value__").stream()
                            .map(line -> line.split(","))
                            .map(cells -> reading(cells[0], cells[1], cells[2]))
                            .toList());
            List<String> series = export(engine, "{host='lab'}", "__name__,chip,sensor,simulated").stream()
                    .distinct()
                    .map(line ->
                            "%s{chip=\"%s\",sensor=\"%s\",simulated=\"%s\"} ".formatted((Object[]) line.split(",")))
                    .toList();
            assertThat(String.join("", series))
                    .contains("luxd_proximity{", "luxd_als_ppfd{", "luxd_als_cct_kelvin{", "luxd_flicker_index_ratio{");
            assertThat(scraped).contains(series);
        }
    }

    @Test
    void onlyA400ThatIsAboutTheReadingsPassesThemOver() throws Exception {
        try (Engine influxDb = Engine.influxDb(folder);
                Engine victoriaMetrics = Engine.victoriaMetrics(Files.createDirectory(folder.resolve("victoria")));
                HistoryFixture history = new HistoryFixture(
                        folder, YAML, OffsetDateTime.now().minusDays(3).toString())) {
            influxQl(influxDb, "CREATE USER luxd WITH PASSWORD 'sécret' WITH ALL PRIVILEGES");
            influxQl(influxDb, "CREATE DATABASE light WITH DURATION 1h");
            ReadingQueue queue = history.openQueue("db");
            history.run(Duration.ofSeconds(5), Duration.ofSeconds(1), time -> HistoryFixture.lux(50));
            history.save();

            assertThat(sendBatch(queue, victoriaMetrics.url + "/wrong?precision=ms"))
                    .contains("400", "unsupported path");
            assertThat(sendBatch(queue, influxDb.url + "/write?precision=ms")).contains("400", "database is required");
            assertThat(queue.backlog()).hasValue(10);
            assertThat(sendBatch(queue, influxDb.url + "/write?db=light&precision=ms"))
                    .contains("400", "beyond retention");
            assertThat(queue.backlog()).hasValue(0);
        }
    }

    /** Gives the status afterwards. */
    private static String sendBatch(ReadingQueue queue, String url) throws Exception {
        PushConfig config =
                new PushConfig(URI.create(url).toURL(), Optional.of("luxd"), Optional.of("sécret"), List.of());
        BatchSender sender = new BatchSender(queue, new WriteEndpoint(config, Duration.ofMinutes(1)), "lab", "db");
        sender.sendBatch();
        return sender.status().toString();
    }

    private void findsEveryReadingAfterAnOutage(Engine engine, String push, Callable<List<String>> stored)
            throws Exception {
        String start = OffsetDateTime.now().minusDays(3).toString();
        try (HistoryFixture earlier = new HistoryFixture(Files.createDirectory(folder.resolve("state")), YAML, start)) {
            earlier.run(
                    Duration.ofSeconds(EARLIER_READINGS / 2),
                    Duration.ofSeconds(1),
                    time -> HistoryFixture.lux(time.getEpochSecond() % 1000 / 8.0));
        }
        try (TestServer luxd = new TestServer(folder, YAML + "push: " + push)) {
            PATIENTLY.until(() -> metric(luxd, "luxd_push_backlog") == 0);
            assertThat(metric(luxd, "luxd_push_sent_total")).isGreaterThanOrEqualTo(EARLIER_READINGS);
            engine.stop();
            double stopped = System.currentTimeMillis() / 1000.0;
            PATIENTLY.until(() -> metric(luxd, "luxd_als_time_seconds") > stopped + 1);
            scraped = PATIENTLY.until(() -> get(luxd, "/metrics"), text -> text.contains("luxd_flicker_index"));
        }
        try (TestServer luxd = new TestServer(folder, YAML + "push: " + push)) {
            PATIENTLY.until(() -> get(luxd, "/api/v1/status").contains("\"push_error\":\"Connection refused"));
            assertThat(get(luxd, "/metrics")).contains("luxd_push_error{error=\"Connection refused");
            assertThat(metric(luxd, "luxd_push_backlog")).isPositive();
            engine.start();
            PATIENTLY.untilAsserted(() -> {
                assertThat(metric(luxd, "luxd_push_backlog")).isZero();
                assertThat(stored.call().stream().sorted().toList())
                        .hasSizeGreaterThan(EARLIER_READINGS)
                        .isEqualTo(recorded());
            });
            assertThat(get(luxd, "/metrics"))
                    .contains("luxd_push_lost_total 0.0", "luxd_push_refused_total 0.0")
                    .doesNotContain("luxd_push_error");
        }
    }

    private List<String> recorded() throws SQLException {
        List<String> readings = new ArrayList<>();
        try (Connection database = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("state/history.db"));
                ResultSet row = database.createStatement()
                        .executeQuery("SELECT name, time, illuminance FROM readings JOIN sensors ON sensor = id"
                                + " WHERE illuminance NOT NULL")) {
            while (row.next()) {
                readings.add(reading(row.getString(1), row.getString(2), row.getString(3)));
            }
        }
        return readings.stream().sorted().toList();
    }

    /** As a float, since VictoriaMetrics does not keep a double's last digits. */
    private static String reading(String sensor, String time, String lux) {
        return sensor + " " + time + " " + Float.parseFloat(lux);
    }

    private static String influxQl(Engine engine, String query) throws IOException {
        return engine.ask("POST", "/query?db=light&epoch=ms&u=luxd&p=s%C3%A9cret&q=" + URLEncoder.encode(query, UTF_8));
    }

    private static List<String> export(Engine engine, String match, String format) throws IOException {
        engine.ask("GET", "/internal/force_flush");
        return engine.ask(
                        "GET",
                        "/api/v1/export/csv?format=" + format + "&match%5B%5D=" + URLEncoder.encode(match, UTF_8))
                .lines()
                .toList();
    }

    private static String get(TestServer luxd, String path) throws IOException {
        return Engine.fetch("GET", luxd.uri("http").resolve(path).toString());
    }

    /** Its first sample, or NaN. */
    private static double metric(TestServer luxd, String name) throws IOException {
        Matcher line = Pattern.compile("(?m)^" + name + "\\S* (.+)").matcher(get(luxd, "/metrics"));
        return line.find() ? Double.parseDouble(line.group(1)) : Double.NaN;
    }
}
