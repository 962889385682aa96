package dev.luxd.server.cli.remote;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import dev.luxd.server.history.HistoryFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryCommandTest {
    private static final String CONFIGURATION = """
            history: {}
            timezone: Asia/Kolkata
            sensors:
              s: {chip: bh1750, bus: simulated, light-source: daylight}
              plain: {chip: bh1750, bus: simulated}
            """;

    @TempDir
    static Path folder;

    private static TestServer server;

    /** Ten thousand lux for half of 1 March, and all of 2 March. */
    @BeforeAll
    static void start() throws IOException {
        Path state = Files.createDirectory(folder.resolve("state"));
        try (HistoryFixture past = new HistoryFixture(state, CONFIGURATION, "2026-03-01T11:50:00+05:30")) {
            Values light = Values.NONE.with(Field.ILLUMINANCE, 10_000).with(Field.SATURATED, false);
            past.run(Duration.ofMinutes(10), Duration.ofMinutes(10), time -> Values.NONE.with(Field.SATURATED, true));
            past.run(Duration.ofHours(36), Duration.ofMinutes(10), time -> light);
        }
        server = new TestServer(folder, CONFIGURATION);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static String history(String rest) {
        return "history " + server.uri("coap") + "/sensors/" + rest;
    }

    @Test
    void dailyTotalsMarkDaysWithGaps() {
        assertThat(CommandRun.ok(history("s --daily --from 2026-03-01 --to 2026-03-04")))
                .isEqualTo("""
                time        lux_hours (lxh)  dli (mol/m2)  minimum (lx)  maximum (lx)  coverage
                2026-03-01  >=120000         >=7.776       10000         10000         0.5
                2026-03-02  240000           15.552        10000         10000         1
                2026-03-03  -                -             -             -             0

                Times are in Asia/Kolkata.
                A total with >= is a lower bound: there were gaps or saturation.
                PPFD and DLI are estimates from lux, within 3 % and the sensor's own error.
                The sensor is simulated.
                """);
    }

    @Test
    void withoutALightSourceThereAreLuxHoursAndAHint() {
        CommandRun run = new CommandRun(history("plain --daily --from 2026-03-02 --to 2026-03-03 --csv"));
        assertThat(run.status()).isZero();
        assertThat(run.out()).isEqualTo("""
                time,lux_hours,minimum,maximum,coverage,lower_bound,simulated
                2026-03-02,240000,10000,10000,1,false,true
                """);
        assertThat(run.err()).contains("light-source");
    }

    @Test
    void csvHasLocalTimesAndEmptyGaps() {
        assertThat(CommandRun.ok(history(
                        "s/history --from 2026-03-01T11:00 --to 2026-03-01T13:00+05:30 --step 1h --fields ppfd --csv")))
                .isEqualTo("""
                time,ppfd,ppfd_min,ppfd_max,ppfd_coverage,ppfd_error,simulated
                2026-03-01T11:00:00+05:30,,,,0,0.03,true
                2026-03-01T12:00:00+05:30,180,180,180,1,0.03,true
                """);
    }

    @Test
    void jsonIsTheServersAnswer() throws IOException {
        JsonNode days = new ObjectMapper()
                .readTree(CommandRun.ok(history("s --daily --from 2026-03-02 --to 2026-03-03 --json")));
        assertThat(days.path("dli").toString()).isEqualTo("[15.552]");
        assertThat(days.path("units").path("minimum").asText()).isEqualTo("lx");
    }

    @Test
    void aWeekByTheMinuteArrivesWhole() {
        assertThat(CommandRun.ok(history("plain --from 2026-03-01 --to 2026-03-08 --step 1min --csv")))
                .hasLineCount(1 + 7 * 1440);
    }

    @Test
    void refusalsSayWhatToDo() {
        assertThat(CommandRun.failure(history("s --from 30d --step 1min"))).contains("use step=");
        assertThat(CommandRun.failure(history("s --daily --from soon"))).contains("from takes an age");
        assertThat(CommandRun.failure(history("other"))).contains("history: {}");
        assertThat(new CommandRun(history("s --daily --step 1h")).status()).isEqualTo(CommandRun.USAGE);
    }
}
