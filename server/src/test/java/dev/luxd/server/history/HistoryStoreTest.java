package dev.luxd.server.history;

import static dev.luxd.server.history.HistoryFixture.lux;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.server.sampling.Outcome;
import dev.luxd.server.sampling.SensorState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is recorded, and what comes back. */
class HistoryStoreTest {
    static final String GREENHOUSE = """
            history: {}
            timezone: Europe/Berlin
            sensors: {bench: {chip: vd6283, bus: 1, light-source: daylight}}
            """;

    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final Duration MINUTE = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    private HistoryFixture history;

    @BeforeEach
    void start() throws IOException {
        history = new HistoryFixture(folder, GREENHOUSE, "2026-06-21T00:00+02:00");
    }

    @AfterEach
    void stop() {
        history.close();
    }

    @Test
    void twelveHoursOfTenThousandLuxOfDaylightAreADliOf778() {
        history.run(Duration.ofHours(6), MINUTE, time -> lux(0));
        history.run(Duration.ofHours(12), MINUTE, time -> lux(10_000));
        history.run(Duration.ofHours(5), MINUTE, time -> lux(0));
        // The very first reading stands for a second, and not for its whole minute.
        String expected =
                "lux_hours=120000 dli=7.776 minimum=0 maximum=10000 coverage=0.9993 lower_bound=false ppfd_error=0.03";
        assertThat(history.today()).isEqualTo(expected);

        history.close();
        history.restartWithoutSaving();
        assertThat(history.today()).isEqualTo(expected);
        history.run(Duration.ofHours(2), MINUTE, time -> lux(100));
        assertThat(history.today()).startsWith("lux_hours=100 ");
    }

    @Test
    void meansAreWeightedByTime() {
        history.frame(SECOND, lux(100));
        history.frame(Duration.ofSeconds(2), lux(400));
        history.frame(Duration.ofSeconds(6), lux(1000));
        assertThat(history.column("from=9s&step=1min", "illuminance")).isEqualTo("766.667");
        assertThat(history.column("from=9s&step=3s", "illuminance")).isEqualTo("300 1000 1000");
    }

    @ParameterizedTest
    @CsvSource({"60s", "1min", "20s"})
    void savedAndUnsavedReadingsGiveTheSameAnswer(String step) {
        history.run(Duration.ofMinutes(5), SECOND, time -> lux(time.getEpochSecond() % 97));
        history.store.save();
        history.run(Duration.ofSeconds(150), SECOND, time -> lux(time.getEpochSecond() % 89));
        Series before = history.series("from=10min&fields=all&step=" + step);
        history.store.save();
        assertThat(history.series("from=10min&fields=all&step=" + step)).isEqualTo(before);
    }

    @ParameterizedTest
    @CsvSource({"1min", "30s"})
    void failureSaturationAndSilenceStayGaps(String step) {
        history.run(MINUTE, SECOND, time -> lux(50));
        history.run(MINUTE, SECOND, time -> Values.NONE.with(Field.SATURATED, true));
        history.publish(new Outcome.Failed<>("unplugged"), new Outcome.Pending<>());
        history.now = history.now.plus(MINUTE);
        history.run(MINUTE, SECOND, time -> lux(70));
        history.now = history.now.plus(MINUTE);
        history.run(MINUTE, SECOND, time -> lux(90));

        String query = "from=6min&fields=illuminance,saturated&step=" + step;
        UnaryOperator<String> perStep = points -> step.equals("1min") ? points : points.replaceAll("\\S+", "$0 $0");
        assertThat(history.column(query, "illuminance")).isEqualTo(perStep.apply("50 - - 70 - 90"));
        assertThat(history.column(query, "illuminance_coverage")).isEqualTo(perStep.apply("1 0 0 1 0 1"));
        assertThat(history.column(query, "saturated")).isEqualTo(perStep.apply("0 1 - 0 - 0"));
        assertThat(history.today()).contains("coverage=0.5 lower_bound=true");
    }

    @Test
    void aDayWithNoReadingHasNoTotal() {
        history.now = history.now.plus(Duration.ofHours(3));
        assertThat(history.today()).isEqualTo("coverage=0 lower_bound=true ppfd_error=0.03");
    }

    @Test
    void theWaitForASlowSensorsNextReadingIsNoGapUntilItIsOverdue() {
        history.publish(
                new Outcome.Ready<>(new SensorState.Measured<>(lux(10), history.now, Duration.ofHours(1))),
                new Outcome.Pending<>());
        history.run(Duration.ofHours(2), Duration.ofHours(1), time -> lux(10));
        history.now = history.now.plus(Duration.ofMinutes(50));
        assertThat(history.today()).contains("coverage=1 lower_bound=false");
        history.now = history.now.plus(Duration.ofHours(1));
        assertThat(history.today()).contains("lower_bound=true");
    }

    @ParameterizedTest
    @CsvSource({
        "Europe/Berlin, 2026-03-28T00:00+01:00, 2400 2300 2400",
        "Europe/Berlin, 2026-10-24T00:00+02:00, 2400 2500 2400",
        "America/Santiago, 2026-09-05T00:00-04:00, 2400 2300 2400",
        "Asia/Kathmandu, 2026-06-01T00:00+05:45, 2400 2400 2400"
    })
    void daysFollowTheLocalCalendar(String zone, String start, String luxHours) throws IOException {
        Path other = Files.createDirectory(folder.resolve("other"));
        try (HistoryFixture local = new HistoryFixture(other, GREENHOUSE.replace("Europe/Berlin", zone), start)) {
            LocalDate first = LocalDate.parse(start.substring(0, 10));
            local.now = local.now.minus(MINUTE.multipliedBy(5));
            local.run(Duration.ofHours(74), MINUTE, time -> lux(100));
            String query = "from=" + first + "&to=" + first.plusDays(3) + "&step=1d&fields=lux_hours";
            assertThat(local.column(query, "lux_hours")).isEqualTo(luxHours);
            assertThat(local.column(query, "lower_bound")).isEqualTo("false false false");
        }
    }

    @Test
    void aFastSensorIsThinnedButItsExtremesAreKept() throws Exception {
        history.run(MINUTE, Duration.ofMillis(100), time -> lux(time.toEpochMilli() % 60_000 == 30_300 ? 9000 : 10));
        history.store.save();
        assertThat(Integer.parseInt(history.sql("SELECT count(*) FROM readings")))
                .isBetween(59, 61);
        assertThat(history.column("from=1min&step=1min", "illuminance_max")).isEqualTo("9000");
    }

    @Test
    void flickerIsRecordedBesideTheFrames() {
        OptionalDouble none = OptionalDouble.empty();
        Flicker flicker = new Flicker(
                OptionalDouble.of(100),
                true,
                OptionalDouble.of(0.3),
                none,
                none,
                Risk.HIGH,
                500,
                Optional.empty(),
                Optional.empty());
        for (int i = 0; i < 12; i++) {
            history.run(Duration.ofSeconds(10), SECOND, time -> lux(5));
            history.publish(
                    new Outcome.Pending<>(),
                    new Outcome.Ready<>(new SensorState.Measured<>(flicker, history.now, Duration.ofSeconds(10))));
            history.store.save();
        }
        String query = "from=1min&step=1min&fields=modulation,svm,illuminance";
        assertThat(Stream.of("modulation", "modulation_coverage", "svm", "illuminance")
                        .map(name -> history.column(query, name)))
                .containsExactly("0.3", "1", "-", "5");
    }

    @Test
    void simulatedReadingsAreNeverMixedWithRealOnes() throws IOException {
        history.run(MINUTE, SECOND, time -> lux(50));
        history.close();
        try (HistoryFixture simulated =
                new HistoryFixture(folder, GREENHOUSE.replace("bus: 1", "bus: simulated"), "2026-06-21T00:01+02:00")) {
            simulated.run(MINUTE, SECOND, time -> lux(500));
            assertThat(simulated.column("from=2min&step=1min", "illuminance")).isEqualTo("- 500");
            assertThat(simulated.series("from=2min").simulated()).isTrue();
        }
    }

    @Test
    void anotherChipAddsItsColumnsAndKeepsWhatIsThere() throws IOException {
        history.run(MINUTE, SECOND, time -> lux(50));
        history.close();
        try (HistoryFixture swapped =
                new HistoryFixture(folder, GREENHOUSE.replace("vd6283", "apds9930"), "2026-06-21T00:01+02:00")) {
            swapped.run(MINUTE, SECOND, time -> lux(60).with(Field.PROXIMITY, 7));
            swapped.store.save();
            assertThat(swapped.column("from=2min&step=1min&fields=all", "illuminance"))
                    .isEqualTo("50 60");
            assertThat(swapped.column("from=2min&step=1min&fields=all", "proximity"))
                    .isEqualTo("- 7");
        }
    }
}
