package dev.luxd.server.history;

import static dev.luxd.server.history.HistoryFixture.lux;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Disks and clocks that misbehave, and the bounds on what is kept. */
class HistoryFaultTest {
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final Duration MINUTE = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    private HistoryFixture history;

    @BeforeEach
    void recordTwoMinutes() throws IOException {
        history = new HistoryFixture(
                folder,
                HistoryStoreTest.GREENHOUSE.replace("{}", "{readings: 2h, minutes: 5h}"),
                "2026-06-21T00:00+02:00");
        history.run(MINUTE.multipliedBy(2), SECOND, time -> lux(50));
        history.store.save();
    }

    @AfterEach
    void stop() {
        history.close();
    }

    @Test
    void aCrashLosesOnlyWhatCameAfterTheLastSave() {
        history.run(MINUTE, SECOND, time -> lux(60));
        history.restartWithoutSaving();
        assertThat(history.column("from=3min&step=1min", "illuminance")).isEqualTo("50 50 -");
    }

    @Test
    void whatCouldNotBeSavedIsSavedOnceLater() throws Exception {
        try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + history.file)) {
            other.createStatement()
                    .execute(
                            "CREATE TRIGGER full BEFORE INSERT ON readings BEGIN SELECT RAISE(ABORT, 'disk is full'); END");
            for (int lux : new int[] {60, 70}) {
                history.run(MINUTE, SECOND, time -> lux(lux));
                history.store.save();
            }
            assertThat(history.store.problem()).get().asString().contains("disk is full");
            assertThat(history.column("from=4min&step=1min", "illuminance")).isEqualTo("50 50 60 70");
            other.createStatement().execute("DROP TRIGGER full");
        }
        history.store.save();
        assertThat(history.store.problem()).isEmpty();
        assertThat(history.sql("SELECT count(*) || ' ' || (SELECT illuminance_seconds FROM hours) FROM readings"))
                .isEqualTo("240 240.0");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2048})
    void aDamagedFileIsSetAsideAndRecordingGoesOn(int intactBytes) throws IOException {
        history.close();
        byte[] damaged = Files.readAllBytes(history.file);
        Arrays.fill(damaged, intactBytes, damaged.length, (byte) 0x5A);
        Files.write(history.file, damaged);
        history.restartWithoutSaving();
        history.run(MINUTE, SECOND, time -> lux(60));
        history.store.save();

        assertThat(history.store.problem()).isEmpty();
        assertThat(history.column("from=3min&step=1min", "illuminance")).isEqualTo("- - 60");
        assertThat(folder.resolve("history-damaged-" + history.now.toEpochMilli() + ".db"))
                .hasBinaryContent(damaged);
    }

    @Test
    void aFileOfALaterVersionIsLeftAlone() throws Exception {
        history.close();
        try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + history.file)) {
            other.createStatement().execute("PRAGMA user_version = 2");
        }
        byte[] later = Files.readAllBytes(history.file);
        history.run(MINUTE, SECOND, time -> lux(60));
        history.store.save();
        assertThat(history.store.problem()).get().asString().contains("format version 2");
        assertThatThrownBy(() -> history.series("from=1h")).hasMessageContaining("upgrade luxd");
        assertThat(history.file).hasBinaryContent(later);
    }

    @Test
    void aFileThatIsRemovedIsMadeAnew() throws Exception {
        Files.delete(history.file);
        history.run(MINUTE, SECOND, time -> lux(60));
        history.store.save();
        assertThat(history.sql("SELECT count(*) FROM readings")).isEqualTo("60");
    }

    @Test
    void nothingIsRecordedWhileTheClockIsUnset() throws Exception {
        history.now = Instant.EPOCH;
        history.run(MINUTE, SECOND, time -> lux(60));
        history.store.save();
        assertThat(history.sql("SELECT count(*) FROM readings")).isEqualTo("120");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void timeThatIsLivedTwiceIsCountedOnce(boolean restart) throws Exception {
        history.now = history.now.minus(MINUTE.multipliedBy(2));
        if (restart) {
            history.restartWithoutSaving();
        }
        history.run(MINUTE.multipliedBy(3), SECOND, time -> lux(900));
        history.store.save();
        assertThat(history.column("from=3min&step=1min", "illuminance")).isEqualTo("50 50 900");
        assertThat(history.column("from=3min&step=30s", "illuminance")).isEqualTo("50 50 50 50 900 900");
        assertThat(history.sql("SELECT illuminance_seconds FROM hours")).isEqualTo("180.0");
    }

    @Test
    void aClockThatJumpsFarAheadDeletesNothingAndBridgesNothing() throws Exception {
        history.now = history.now.plus(Duration.ofDays(5000));
        history.restartWithoutSaving();
        history.run(MINUTE, SECOND, time -> lux(60));
        history.store.save();
        assertThat(history.sql("SELECT count(*) || ' ' || sum(span) FROM readings"))
                .isEqualTo("180 180000");
    }

    @Test
    void oldRowsGoAndTheirSummariesStay() throws Exception {
        history.run(Duration.ofHours(10).minusMinutes(2), Duration.ofSeconds(2), time -> lux(50));
        history.close();
        history.restartWithoutSaving();
        history.store.save();
        assertThat(
                        history.sql(
                                "SELECT (count(*) / 1800) || ' ' || (SELECT count(*) / 60 FROM minutes) || ' ' || (SELECT count(*) FROM hours) FROM readings"))
                .isEqualTo("3 6 10");

        assertThat(history.series("from=10h&to=9h").step()).isEqualTo(Duration.ofHours(1));
        assertThat(history.series("from=5h&to=4h").step()).isEqualTo(MINUTE);
        assertThatThrownBy(() -> history.series("from=5h&to=4h&step=10s"))
                .hasMessageContaining("no longer kept; use step=1min");
    }
}
