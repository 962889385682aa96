package dev.luxd.server.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetainedTopicsFileTest {
    private static final String STORED =
            "{\"id\":\"0123abcd\",\"retained\":{\"a/config\":{\"als_cct\":\"sensor\"},\"a/status\":{}},\"version\":1}";

    @TempDir
    Path folder;

    private RetainedTopicsFile open(String content) throws IOException {
        Files.writeString(folder.resolve("mqtt.json"), content);
        return new RetainedTopicsFile(folder, "lab");
    }

    @Test
    void theFirstVersionOpensWholeAndIsWrittenOnlyOnAChange() throws IOException {
        RetainedTopicsFile file = open(STORED + "\n");
        assertThat(file.id()).isEqualTo("0123abcd");
        assertThat(file.topics()).containsExactlyInAnyOrder("a/config", "a/status");
        assertThat(file.entities("a/config")).isEqualTo(Map.of("als_cct", "sensor"));
        file.remember("a/status", Map.of());
        file.save();
        assertThat(folder.resolve("mqtt.json")).content().isEqualTo(STORED + "\n");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "[]",
                "\0\0\0",
                "{\"version\":1,\"id\":\"0123abcd\",\"retained\":{\"a",
                "{\"version\":1,\"id\":\"a/#\",\"retained\":{}}"
            })
    void aDamagedFileIsReplacedAndTheIdIsTheFirstOneAgain(String content) throws IOException {
        String first = new RetainedTopicsFile(folder, "lab").id();
        RetainedTopicsFile file = open(content);
        assertThat(file.id()).isEqualTo(first).isNotEqualTo(new RetainedTopicsFile(folder, "other").id());
        file.remember("b/status", Map.of());
        file.save();
        assertThat(new RetainedTopicsFile(folder, "lab").topics()).containsExactly("b/status");
    }

    @Test
    void aTopicThatCannotBePublishedToIsNotTaken() throws IOException {
        RetainedTopicsFile file = open(STORED.replace("a/status", "a/#"));
        assertThat(file.id()).isEqualTo("0123abcd");
        assertThat(file.topics()).isEmpty();
    }

    @Test
    void aLaterVersionKeepsItsIdAndIsLeftAlone() throws IOException {
        String later = STORED.replace(":1}", ":2}");
        RetainedTopicsFile file = open(later);
        assertThat(file.id()).isEqualTo("0123abcd");
        file.remember("b/status", Map.of());
        file.save();
        assertThat(folder.resolve("mqtt.json")).hasContent(later);
    }

    @Test
    void aFolderThatCannotBeWrittenStopsNothing() throws IOException {
        RetainedTopicsFile file = new RetainedTopicsFile(Files.createFile(folder.resolve("in-the-way")), "lab");
        file.remember("b/status", Map.of());
        file.save();
        assertThat(file.topics()).containsExactly("b/status");
    }
}
