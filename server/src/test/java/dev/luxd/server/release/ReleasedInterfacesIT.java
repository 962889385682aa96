package dev.luxd.server.release;

import static dev.luxd.server.release.JarUnderTest.RECORDS;
import static dev.luxd.server.release.JarUnderTest.VERSION_TO_RECORD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jar offers all that a release offered to clients, scripts and Prometheus. It may offer more. */
class ReleasedInterfacesIT {
    private static final Pattern COMPLETION = Pattern.compile(
            "function _picocli_(\\w+)\\(\\) \\{.*?flag_opts=\"(.*?)\".*?arg_opts=\"(.*?)\"", Pattern.DOTALL);

    private static JarUnderTest jar;
    private static Program server;

    @BeforeAll
    static void serveEveryChip(@TempDir Path folder) throws IOException {
        jar = new JarUnderTest(folder);
        server = jar.serve(Files.readString(RECORDS.resolve("every-chip.yaml")));
    }

    @AfterAll
    static void stop() throws InterruptedException {
        server.close();
    }

    @Test
    void resourcesKeepTheirMethodsFormatsFieldsAndUnits() throws Exception {
        try (RawClient client = server.client()) {
            assertEventuallyOffers("resources.txt", () -> CoapSurvey.of(client));
        }
    }

    @Test
    void httpKeepsItsPathsMetricsAndLabels() throws Exception {
        int port = server.port("http");
        assertEventuallyOffers("http.txt", () -> HttpSurvey.of(port));
    }

    @Test
    void commandsKeepTheirOptionsAndJsonFields() throws Exception {
        Facts offered = new Facts();
        // The completion script lists every command's options in one run, and tells which of them take a value.
        for (Matcher command = COMPLETION.matcher(jar.run("completion")); command.find(); ) {
            String name = command.group(1).replace('_', ' ');
            Pattern option = Pattern.compile("-[\\w-]+");
            option.matcher(command.group(2)).results().forEach(flag -> offered.add(name, flag.group()));
            option.matcher(command.group(3)).results().forEach(flag -> offered.add(name, flag.group() + "="));
        }
        jar.writeRecording("lamp.csv");
        String analysis = jar.run("flicker", "--json", "lamp.csv");
        CoapSurvey.addMembers(offered, "luxd flicker --json prints", new ObjectMapper().readTree(analysis));

        if (!VERSION_TO_RECORD.isEmpty()) {
            addToRecord("commands.txt", offered);
        }
        assertOffers("commands.txt", offered);
    }

    /** A field appears only once it has been measured, so the survey is repeated and its findings are added up. */
    private static void assertEventuallyOffers(String list, Callable<Facts> survey) throws IOException {
        Facts offered = new Facts();
        if (!VERSION_TO_RECORD.isEmpty()) {
            await().during(Duration.ofSeconds(10)).atMost(Duration.ofMinutes(2)).until(() -> {
                Facts found = survey.call();
                boolean nothingNew = found.missingFrom(offered).isEmpty();
                offered.addAll(found);
                return nothingNew;
            });
            addToRecord(list, offered);
        }
        await().atMost(Duration.ofSeconds(60))
                .pollInterval(Duration.ofMillis(500))
                .untilAsserted(() -> {
                    offered.addAll(survey.call());
                    assertOffers(list, offered);
                });
    }

    private static void assertOffers(String list, Facts offered) throws IOException {
        Facts released = Facts.read(RECORDS.resolve(list));
        assertThat(released.subjects()).as(list).isNotEmpty();
        assertThat(released.missingFrom(offered))
                .as("released according to %s, but no longer offered", list)
                .isEmpty();
    }

    /** Recording only adds, so it cannot hide a removal. */
    private static void addToRecord(String list, Facts offered) throws IOException {
        Path file = RECORDS.resolve(list);
        Facts all = Files.exists(file) ? Facts.read(file) : new Facts();
        all.addAll(offered);
        all.write(file);
    }
}
