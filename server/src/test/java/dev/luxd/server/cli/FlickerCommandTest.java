package dev.luxd.server.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.server.cli.recording.ProgressBar;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

class FlickerCommandTest {
    private static final String CASES = "src/test/resources/recordings/";

    @TempDir
    Path folder;

    private static JsonNode json(String arguments) throws IOException {
        return new ObjectMapper().readTree(CommandRun.ok("flicker --json " + arguments));
    }

    private Path write(String name, int rate, double seconds, DoubleUnaryOperator light) throws IOException {
        Stream<String> rows = IntStream.range(0, (int) Math.round(rate * seconds))
                .mapToObj(i -> (double) i / rate + "," + (float) light.applyAsDouble((double) i / rate));
        return Files.write(
                folder.resolve(name),
                Stream.concat(Stream.of("time,level"), rows).toList());
    }

    private static double sine(double hertz, double time) {
        return Math.sin(2 * Math.PI * hertz * time);
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/recordings/expected.csv", numLinesToSkip = 1)
    void eachKindOfRecordingGetsItsAnswer(
            String file, String arguments, Double frequency, String modulation, String risks) throws IOException {
        JsonNode answer = json(CASES + file + (arguments == null ? "" : " " + arguments));
        if (frequency != null) {
            assertThat(answer.path("frequency").asDouble()).isCloseTo(frequency, withinPercentage(1));
        }
        if ("-".equals(modulation)) {
            assertThat(answer.has("modulation")).isFalse();
        } else if (modulation != null) {
            assertThat(answer.path("modulation").asDouble()).isCloseTo(Double.parseDouble(modulation), within(0.01));
        }
        assertThat(answer.get("risk").asText()).isIn((Object[]) risks.split(" "));
        assertThat(answer.has("reason")).isEqualTo(answer.get("risk").asText().equals("unknown"));
    }

    @Test
    void textSaysWhatWasReadAndWhichLineDecides() {
        assertThat(CommandRun.ok("flicker --column CH1 " + CASES + "rigol-two-channels-a.csv"))
                .contains("600 samples at 10000 Hz", "as row numbers", "\"CH1 (Volt)\"", "Increment 1.000000e-04");
        assertThat(CommandRun.failure("flicker --rate 10000 " + CASES + "rigol-two-channels-a.csv"))
                .contains("--column: 1 \"CH1 (Volt)\", 2 \"CH2 (Volt)\"");
        assertThat(CommandRun.ok("flicker " + CASES + "fast-pwm-on-ripple-a.csv"))
                .containsPattern("100\\.\\d Hz +(29\\.9|30\\.\\d) % .* high, decides")
                .containsPattern("25000\\.\\d Hz .* none\\R");
        assertThat(CommandRun.ok("flicker " + CASES + "clipped-a.csv"))
                .contains("(saturated)", "wider range")
                .doesNotContain("none");
    }

    @Test
    void waveformOfASensorIsRead() throws IOException {
        JsonNode answer = json("" + write("waveform.csv", 15_360, 2 / 120.0, t -> 1 + 0.3 * sine(120, t)));
        assertThat(answer.get("frequency").asDouble()).isCloseTo(120, within(0.1));
        assertThat(answer.get("modulation").asDouble()).isCloseTo(0.3, within(0.005));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            30 | 0.002 | 0.02 | pass,pass,pass
            30 | 0.006 | 0.02 | fail,fail,pass
            30 | 0     | 0.2  | fail,pass,pass
            1  | 0     | 0.02 | unknown,unknown,pass
            1  | 0     | 0.5  | fail,fail,fail
            30 | 0     | 0    | unknown,unknown,unknown
            """)
    void limitsNeedEveryFigureToPass(double seconds, double slow, double ripple, String outcomes) throws IOException {
        Path file = write("a.csv", 4000, seconds, t -> 1 + slow * sine(8.8, t) + ripple * sine(100.1, t));
        List<String> lines = CommandRun.ok("flicker --csv " + file).lines().toList();
        assertThat(lines.get(0)).contains(",pst_lm,", ",eu,nema_77,ja8,");
        assertThat(lines.get(1)).contains("," + outcomes + ",");
    }

    @Test
    void jsonHasPstLmOfALongRecord() throws IOException {
        Path file = write("a.csv", 2000, 30, t -> 1 + 0.00315 * sine(8.8, t));
        assertThat(json("" + file).get("pst_lm").asDouble()).isCloseTo(0.7116, withinPercentage(0.5));
    }

    @Test
    void severalFilesAreComparedThoughOneFails() throws IOException {
        Path page = folder.resolve("out.html");
        Path odd = write("=<b>$1{{date}}.csv", 8000, 0.1, t -> 1 + 0.05 * sine(100, t));
        String files = CASES + "drift-a.csv missing.csv " + odd + " " + CASES + "soundcard-a.wav";
        CommandRun run = new CommandRun("flicker --report " + page + " " + files);
        assertThat(run.status()).isEqualTo(CommandRun.FAILED);
        assertThat(run.err()).isEqualToIgnoringNewLines("luxd: missing.csv: no such file or folder");
        assertThat(run.out())
                .containsPattern("drift-a.csv +100.0 Hz +2.0 %.* none")
                .containsPattern("5.0 %.* low");
        assertThat(Files.readString(page))
                .contains("=&lt;b&gt;$1{{date}}.csv", "Not read: missing.csv", "unknown (ac_coupled)", "Method")
                .doesNotContain("<script", "NaN", "src=", "href=");

        CommandRun lines = new CommandRun("flicker --json " + files);
        assertThat(lines.status()).isEqualTo(CommandRun.FAILED);
        assertThat(lines.out().lines()).hasSize(3).allMatch(line -> line.contains("\"file\":"));
    }

    @Test
    void eachFileMayHaveItsOwnColumn() {
        String files = CASES + "rigol-two-channels-a.csv " + CASES + "two-channels-a.csv";
        assertThat(CommandRun.ok("flicker --csv --column CH2 --column 1 " + files))
                .contains("CH2 (Volt)", "Channel 1 (V)");
    }

    @Test
    void reportNeverOverwritesARecording() throws IOException {
        Path file = Files.writeString(folder.resolve("a.csv"), "kept");
        assertThat(new CommandRun("flicker --report " + file + " " + CASES + "drift-a.csv").status())
                .isEqualTo(CommandRun.USAGE);
        assertThat(file).hasContent("kept");
    }

    @Test
    void progressBarIsDrawnOnlyOnATerminalAndCleared() {
        for (boolean onTerminal : new boolean[] {false, true}) {
            StringWriter text = new StringWriter();
            try (ProgressBar bar = new ProgressBar(new PrintWriter(text), Path.of("a.csv"), onTerminal)) {
                IntStream.rangeClosed(0, 1000).forEach(i -> bar.accept(i / 1000.0));
            }
            assertThat(text.toString()).matches(onTerminal ? "(\r[^\r]+ % 'a.csv'){101}\r +\r" : "");
        }
    }
}
