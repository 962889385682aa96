package dev.luxd.server.history;

import static dev.luxd.server.history.HistoryFixture.lux;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.chip.Field;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadingQueueTest {
    private static final String YAML = """
            history: {readings: 2h}
            timezone: UTC
            sensors:
              a: {chip: bh1750, bus: 1}
            """;
    private static final String START = "2026-06-21T00:00Z";

    @TempDir
    Path folder;

    private HistoryFixture history;
    private ReadingQueue queue;

    @BeforeEach
    void start() throws IOException {
        history = new HistoryFixture(folder, YAML, START);
        queue = history.openQueue("first");
        history.save();
    }

    @AfterEach
    void stop() {
        history.close();
    }

    /** One reading a minute, and a save. */
    private void measure(int... luxes) {
        for (int lux : luxes) {
            history.frame(Duration.ofMinutes(1), lux(lux));
        }
        history.save();
    }

    private List<Integer> takeAll() throws Exception {
        List<Integer> taken = new ArrayList<>();
        for (ReadingQueue.Batch batch = queue.peek(2); !batch.entries().isEmpty(); batch = queue.peek(2)) {
            batch.entries().forEach(entry -> taken.add((int) entry.values().amount(Field.ILLUMINANCE)));
            queue.remove(batch);
        }
        assertThat(queue.backlog()).hasValue(0);
        return taken;
    }

    private void restart(String destination) {
        history.close();
        history.restartWithoutSaving();
        queue = history.openQueue(destination);
        history.save();
    }

    @Test
    void readingsStayUntilTheyAreRemovedAndTheCursorSurvivesARestart() throws Exception {
        measure(1, 2, 3, 4, 5);
        queue.peek(2);
        assertThat(queue.backlog()).hasValue(5);
        queue.remove(queue.peek(2));
        restart("first");
        assertThat(queue.backlog()).hasValue(3);
        assertThat(takeAll()).containsExactly(3, 4, 5);
    }

    @Test
    void aCrashRepeatsOnlyWhatWasTakenSinceTheLastSave() throws Exception {
        measure(1, 2);
        takeAll();
        measure(3);
        takeAll();
        history.restartWithoutSaving();
        queue = history.openQueue("first");
        assertThat(takeAll()).containsExactly(3);
    }

    @Test
    void aClockThatJumpsAheadAndBackHidesAndRepeatsNothing() throws Exception {
        history.now = history.now.plus(Duration.ofDays(365));
        measure(1);
        assertThat(takeAll()).containsExactly(1);
        history.now = history.now.minus(Duration.ofDays(366));
        measure(2, 3);
        assertThat(takeAll()).containsExactly(2, 3);
        assertThat(queue.lost()).isZero();
    }

    @Test
    void aFullDiskDelaysNewReadingsAndRepeatsNoOldOnes() throws Exception {
        measure(1, 2);
        try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + history.file)) {
            other.createStatement()
                    .execute("CREATE TRIGGER full BEFORE INSERT ON readings BEGIN SELECT RAISE(ABORT, 'full'); END");
            measure(3);
            assertThat(takeAll()).containsExactly(1, 2);
            measure(4);
            assertThat(takeAll()).isEmpty();
            other.createStatement().execute("DROP TRIGGER full");
        }
        measure(5);
        assertThat(takeAll()).containsExactly(3, 4, 5);
        assertThat(queue.lost()).isZero();
    }

    @Test
    void aNewDestinationGetsAllThatIsKeptAndAnEarlierOneGoesOn() throws Exception {
        measure(1, 2);
        takeAll();
        measure(3);
        restart("second");
        assertThat(takeAll()).containsExactly(1, 2, 3);
        restart("first");
        assertThat(takeAll()).containsExactly(3);
    }

    @Test
    void whatRetentionDeletesFirstIsCountedAsLost() throws Exception {
        measure(1, 2);
        takeAll();
        history.run(Duration.ofHours(6), Duration.ofMinutes(1), time -> lux(7));
        restart("first");
        int kept = Integer.parseInt(history.sql("SELECT count(*) FROM readings"));
        assertThat(kept).isBetween(120, 240);
        assertThat(queue.lost()).isEqualTo(360 - kept);
        assertThat(queue.backlog()).hasValue(kept);
        assertThat(takeAll()).hasSize(kept);

        restart("second");
        assertThat(takeAll()).hasSize(kept);
        assertThat(queue.lost()).isZero();
    }

    @Test
    void aReadingThatIsMissingAmongOthersIsCountedAsLost() throws Exception {
        measure(1, 2, 3, 4);
        history.sql("DELETE FROM readings WHERE illuminance IN (2, 4) RETURNING serial");
        assertThat(takeAll()).containsExactly(1, 3);
        assertThat(queue.lost()).isEqualTo(2);
    }

    @Test
    void aFileThatReplacesADamagedOneIsReadFromItsStart() throws Exception {
        measure(1, 2, 3, 4, 5);
        queue.remove(queue.peek(3));
        history.close();
        Files.writeString(history.file, "damaged ".repeat(1000));
        measure(6, 7);
        assertThat(takeAll()).containsExactly(6, 7);
        assertThat(queue.lost()).isEqualTo(2);
    }

    @Test
    void sensorsShareABatch() throws Exception {
        history.close();
        history = new HistoryFixture(folder, YAML + "  b: {chip: bh1750, bus: 2}\n", START);
        queue = history.openQueue("first");
        measure(1, 2, 3);
        assertThat(queue.peek(4).entries())
                .extracting(entry -> entry.sensor().id())
                .containsExactly("a", "a", "b", "b");
        assertThat(queue.peek(1).entries()).hasSize(1);
    }
}
