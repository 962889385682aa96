package dev.luxd.server.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class ManualTest {
    @Test
    void everyLinkLeadsToAFileAndAHeading() throws IOException {
        assertThat(MarkdownLinks.broken(MarkdownLinks.pagesUnder(Program.ROOT.resolve("docs"))))
                .isEmpty();
        assertThat(MarkdownLinks.broken(
                        List.of(Program.ROOT.resolve("README.md"), Program.ROOT.resolve("CONTRIBUTING.md"))))
                .isEmpty();
    }

    @Test
    void theReadmeListsEveryPage() throws IOException {
        String readme = Files.readString(Program.ROOT.resolve("README.md"));
        assertThat(MarkdownLinks.pagesUnder(Program.ROOT.resolve("docs")))
                .isNotEmpty()
                .allSatisfy(page -> assertThat(readme).contains("](" + Program.ROOT.relativize(page)));
    }
}
