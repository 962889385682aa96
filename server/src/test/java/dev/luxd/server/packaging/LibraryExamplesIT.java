package dev.luxd.server.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The libraries' examples, taken from the pages that show them. */
class LibraryExamplesIT {
    /** It holds the sensors library together with its dependencies. */
    private static final String LUXD_JAR = "server/target/luxd.jar";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"link-format/README.md, link-format/target/classes", "sensors/README.md, " + LUXD_JAR})
    void printsWhatItsPageSays(String page, String classPath) throws Exception {
        assertThat(runOnExample("java", page, classPath)).isEqualTo(block(page, "text"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"docs/vd6283.md", "docs/chips.md"})
    void oneThatNeedsAChipCompiles(String page) throws Exception {
        String said = runOnExample("javac", page, LUXD_JAR);
        assertThat(folder.resolve("Example.class")).as(said).exists();
    }

    private String runOnExample(String tool, String page, String classPath) throws IOException, InterruptedException {
        Files.writeString(folder.resolve("Example.java"), block(page, "java"));
        Path program = Path.of(System.getProperty("java.home"), "bin", tool);
        return Program.run(
                folder,
                program.toString(),
                "-cp",
                Program.ROOT.resolve(classPath).toString(),
                "Example.java");
    }

    /** The first fenced block of a language. */
    private static String block(String page, String language) throws IOException {
        Matcher block = Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Program.ROOT.resolve(page)));
        assertThat(block.find()).as("a %s block in %s", language, page).isTrue();
        return block.group(1);
    }
}
