package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.interactions.PointerInput.Kind;

/** History and daily light on the page. */
class HistoryPageIT extends BrowserFixture {
    private static final String BARS = ".daily .u-over";
    private static final String LINE = ".history .u-over";
    private static final String CAPTION = ".history .caption";

    /** Hours east of UTC where it is now about midday, so that the day does not change during the test. Never 0. */
    private final int east = 13 - OffsetDateTime.now(ZoneOffset.UTC).getHour() / 2 * 2;

    private final ZoneOffset zone = ZoneOffset.ofHours(east);
    private final LocalDate today = LocalDate.now(zone);

    private Program serveBench() throws Exception {
        Files.writeString(folder.resolve("luxd.yaml"), """
                history: {}
                timezone: Etc/GMT%+d
                sensors:
                  bench: {chip: bh1750, bus: simulated, title: North <b>bench, light-source: daylight}
                """.formatted(-east));
        return serve(0, "--config=luxd.yaml");
    }

    /** 10,000 lx from 6 to 18 o'clock, with no rows for some hours from 10 o'clock. */
    private void recordDay(Connection database, LocalDate day, int missingHours) throws SQLException {
        for (Map.Entry<String, Integer> table :
                Map.of("minutes", 60, "hours", 3600).entrySet()) {
            try (PreparedStatement insert = database.prepareStatement("INSERT INTO " + table.getKey()
                    + " (key, illuminance_seconds, illuminance_min, illuminance_mean, illuminance_max)"
                    + " SELECT (id << 44) + ?1, ?2, 0.9 * ?3, ?3, 1.1 * ?3 FROM sensors")) {
                for (int second = 0; second < Duration.ofDays(1).toSeconds(); second += table.getValue()) {
                    int hour = second / 3600;
                    if (hour < 10 || hour >= 10 + missingHours) {
                        insert.setLong(1, 1000 * (day.atStartOfDay(zone).toEpochSecond() + second));
                        insert.setInt(2, table.getValue());
                        insert.setDouble(3, hour >= 6 && hour < 18 ? 10_000 : 0);
                        insert.executeUpdate();
                    }
                }
            }
        }
    }

    private String daysAgo(int days) {
        return DateTimeFormatter.ofPattern("EEE d MMM", Locale.US).format(today.minusDays(days));
    }

    /** The week has eight bars, of which the last is today's. */
    private static double bar(int daysAgo) {
        return (7.5 - daysAgo) / 8;
    }

    private static void tells(String chart, double share, String text) {
        soon(() -> {
            browser.point(chart + " .u-over", share);
            assertThat(browser.text(chart + " .tip")).contains(text);
        });
    }

    private List<String> download(String panel) throws IOException {
        return browser.download(panel + " a[download]", folder).lines().toList();
    }

    @Test
    void drawsRecordedDaysInTheServersTime() throws Exception {
        try (Program server = serveBench()) {
            open(server);
            shows("section h2", "North <b>bench");
            reads("[data-field=illuminance]", 500);
            shows("[data-field=ppfd]", "µmol/s/m²");
            shows("[data-field=ppfd_error]", "estimate, ±3 %");
            shows(".history [aria-pressed=true]", "5 min");
            shows(CAPTION, "mean");

            try (Connection database =
                    DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("state/history.db"))) {
                database.setAutoCommit(false);
                recordDay(database, today.minusDays(3), 0);
                recordDay(database, today.minusDays(1), 4);
                database.commit();
            }
            open(server);
            shows(".history [aria-pressed=true]", "Day");
            shows(".daily .caption", "Mean of 2 days: ≥ 6.48 mol/m²");
            tells(".daily", bar(3), "· 7.78 mol/m²");
            tells(".daily", bar(2), "no readings");
            tells(".daily", bar(1), "at least 5.18 mol/m² · 83 % covered");
            assertThat(download(".daily")).hasSize(9).anyMatch(row -> row.contains(",120000,7.776,"));

            browser.drag(Kind.MOUSE, BARS, bar(1), bar(1));
            shows(CAPTION, daysAgo(1) + " 00:00 to " + daysAgo(0) + " 00:00");
            shows(CAPTION, "83 % covered");
            tells(".history", 8.0 / 24, "10\u202f000 lx · 9000 lx to 11\u202f000 lx");
            tells(".history", 12.0 / 24, "no readings");
            assertThat(download(".history"))
                    .hasSize(1 + 720)
                    .anyMatch(row -> row.startsWith(today.minusDays(1) + "T06:00:00" + zone + ",10000,9000,11000,1,"));

            browser.press(".history", "Logarithmic scale");
            browser.find(".history option[value=ppfd]").click();
            tells(".history", 8.0 / 24, "180 µmol/s/m²");
            browser.press(".history", "Earlier");
            shows(CAPTION, daysAgo(2) + " 00:00 to " + daysAgo(1) + " 00:00");
            browser.press(".history", "Later");
            shows(CAPTION, daysAgo(1) + " 00:00 to " + daysAgo(0) + " 00:00");
            browser.drag(Kind.TOUCH, LINE, 6.5 / 24, 9.5 / 24);
            soon(() -> assertThat(browser.text(CAPTION)).containsPattern("06:\\d\\d to .* 09:\\d\\d"));
            browser.press(".history", "Year");
            shows(CAPTION, "steps of 1 day");

            shows("[data-field=lower_bound]", "a lower bound");
            shows("[data-field=dli]", "≥");
            assertThat(browser.overflowsAPhone()).isFalse();
            assertThat(browser.complaints()).isEmpty();
            open(server);
            shows(".history [aria-pressed=true]", "Year");

            // Berlin's 25 October 2026 has 25 hours.
            assertThat(browser.evaluate("""
                    (await import('./calendar.js')).calendar('Europe/Berlin').ticks(1792879200, 1792969201, 5)
                      .map(({ time, text }) => `${(time - 1792879200) / 3600} ${text}`).join()""")).isEqualTo("0 25 Oct,7 06:00,13 12:00,19 18:00,25 26 Oct");
        }
    }

    @Test
    void saysWhyHistoryIsNotSaved() throws Exception {
        Files.createDirectories(folder.resolve("state/history.db"));
        try (Program server = serveBench()) {
            server.awaitOutput("cannot save history");
            open(server);
            shows("#history-error", "history.db");
            soon(() -> assertThat(browser.find(".history .chart").getDomAttribute("data-empty"))
                    .contains("cannot read the history"));
            reads(LUX, 500);
        }
    }
}
