package dev.luxd.server.history;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Opens a file of each format version, as a server wrote it. The expected values were read from it with sqlite3. */
class StoredHistoryTest {
    @Test
    void version1OpensWholeAndRecordingGoesOn(@TempDir Path folder) throws Exception {
        Files.copy(Path.of("src/test/resources/history/version-1.db"), folder.resolve("history.db"));
        String yaml = "history: {}\ntimezone: UTC\nsensors: {bench: {chip: vd6283, bus: simulated}}";
        try (HistoryFixture history = new HistoryFixture(folder, yaml, "2026-12-21T05:00:00Z")) {
            history.run(Duration.ofMinutes(1), Duration.ofSeconds(1), time -> HistoryFixture.lux(7));
            history.save();

            String hours = "from=2026-12-21T03:00&to=2026-12-21T06:00&step=1h&fields=all";
            assertThat(history.column(hours, "illuminance")).isEqualTo("500.021 - 7");
            assertThat(history.column(hours, "illuminance_max")).isEqualTo("500.867 - 7");
            assertThat(history.column(hours, "cct")).isEqualTo("3999.67 - -");
            assertThat(history.column(hours, "frequency")).isEqualTo("100 - -");
            assertThat(history.column("from=1797824280&to=1797824400&step=1min", "illuminance"))
                    .isEqualTo("500.052 500.01");
            assertThat(history.column("from=1797824335&to=1797824336&step=1s", "illuminance_min"))
                    .isEqualTo("499.917");
            assertThat(history.sql("SELECT count(*) || ' ' || max(serial) FROM readings"))
                    .isEqualTo("100 100");
        }
    }
}
