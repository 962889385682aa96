package dev.luxd.server.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Replays the fuzzer's seeds, and the inputs with which it has found faults. */
class CorpusTest {
    @ParameterizedTest
    @EnumSource
    void everyInputIsReadOrRefused(Target target) throws IOException {
        try (Stream<Path> files =
                Files.list(Path.of("src/test/resources/fuzz", target.name().toLowerCase(Locale.ROOT)))) {
            assertThat(files)
                    .isNotEmpty()
                    .allSatisfy(file -> assertThatCode(() -> target.read(Files.readAllBytes(file)))
                            .as("%s", file)
                            .doesNotThrowAnyException());
        }
    }
}
