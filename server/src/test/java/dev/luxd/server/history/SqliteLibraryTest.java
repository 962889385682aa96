package dev.luxd.server.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteLibraryTest {
    /** A process of its own, since the library is loaded once in each. */
    static final class OpenThreeTimes {
        public static void main(String[] arguments) throws IOException {
            try (HistoryFile file = new HistoryFile(Path.of(arguments[0]))) {
                open(file);
                open(file);
                Files.createDirectory(Path.of(System.getProperty("java.io.tmpdir")));
                open(file);
            }
        }

        private static void open(HistoryFile file) {
            try {
                file.connection();
                System.out.println("opened");
            } catch (IOException | SQLException e) {
                System.out.println(e.getMessage());
            }
        }
    }

    @Test
    void aTemporaryFolderThatCannotBeWrittenIsNamedAndWaitedFor(@TempDir Path folder) throws Exception {
        Path temporary = folder.resolve("missing");
        String output = Program.run(
                folder,
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Djava.io.tmpdir=" + temporary,
                "-cp",
                System.getProperty("java.class.path"),
                OpenThreeTimes.class.getName(),
                folder.resolve("history.db").toString());
        String failure = "SQLite's library cannot be unpacked: " + temporary + " is full or cannot be written";
        assertThat(output.lines()).containsSequence(failure, failure, "opened");
        assertThat(output).doesNotContain("Exception", "\tat ");
    }
}
