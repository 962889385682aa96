package dev.luxd.sensors.flicker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as oscilloscopes and spreadsheets save them. */
class RecordingReaderTest {
    private static final int ROWS = 400;

    @TempDir
    Path folder;

    /** 8000 samples a second of 100 Hz at 20 %. The format takes seconds, light, milliseconds and the row's number. */
    private static String rows(Locale locale, String format) {
        return IntStream.range(0, ROWS)
                .mapToObj(i -> String.format(
                        locale, format, (i - 200) / 8000.0, 1 + 0.2 * Math.sin(i * Math.PI / 40), (i - 200) / 8.0, i))
                .collect(Collectors.joining());
    }

    private static String rows(String format) {
        return rows(Locale.ROOT, format);
    }

    private Recording read(byte[] content, OptionalDouble rate) throws IOException {
        return Recording.read(Files.write(folder.resolve("lamp.csv"), content), rate);
    }

    private Recording read(String text) throws IOException {
        return read(text.getBytes(UTF_8), OptionalDouble.empty());
    }

    private static void assertLamp(Recording recording) {
        assertThat(recording.size()).isEqualTo(ROWS);
        assertThat(recording.rate()).isCloseTo(8000, within(1.0));
        assertThat(recording.analyse().frequency().orElseThrow()).isCloseTo(100, within(0.1));
        assertThat(recording.analyse().modulation()).hasValue(0.2);
    }

    static Stream<String> tables() {
        return Stream.of(
                rows("%f,%f\n"),
                "\uFEFFLength,14000\r\nInterval:2ns,\r\n" + rows("%e,%e,\r\n"),
                "sep=;\nZeit;Licht\n" + rows(Locale.GERMANY, "%f;%f\n;\n"),
                "t\tU\r" + rows(Locale.FRANCE, "%f\t%f\r"),
                rows(Locale.GERMANY, "%f %f\n"),
                "time_us,counts\n" + rows("%3$.3f,%2$.4f\n").replace(".", ""),
                rows(Locale.GERMANY, "\"%f\",\"%f\"\n"),
                "# made by a script\n" + rows("  %+.5f   %f\n\n# note\n"),
                "Time,Channel A\n(ms),(V)\n\n" + rows("%3$f, %2$f\n"),
                "time_ms,lux\n" + rows("%3$f,%2$f\n") + "Total,400\n",
                "light,time (s)\n" + rows("%2$f,%1$f\n"),
                ",time_s,value\n" + rows("%4$d,%1$f,%2$f\n"),
                rows(",,,%f,%f,\n").replaceFirst(",,", "Record Length,400,"),
                rows("%f;%f\n").replace('-', '\u2212'));
    }

    @ParameterizedTest
    @MethodSource("tables")
    void tableIsReadHoweverItWasSaved(String text) throws IOException {
        assertLamp(read(text));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "windows-1252"})
    void encodingDoesNotMatter(String encoding) throws IOException {
        String text = "Zeit [\u00B5s];Helligkeit\n" + rows("%3$.3f;%2$f\n").replaceAll("\\.(\\d+);", "$1;");
        assertLamp(read(text.getBytes(encoding), OptionalDouble.empty()));
    }

    @Test
    void givenRateStandsInForTheTimes() throws IOException {
        for (String text : List.of(
                "light\n" + rows("%2$f\n"),
                rows(Locale.GERMANY, "%2$f\n"),
                rows("%4$d,%2$.4f\n").replace(".", ""),
                rows("12:00:00,%2$f\n"))) {
            assertThatThrownBy(() -> read(text)).hasMessageContaining("--rate");
            assertLamp(read(text.getBytes(UTF_8), OptionalDouble.of(8000)));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, -8000, 10, Double.NaN, Double.POSITIVE_INFINITY})
    void impossibleRateIsRefused(double rate) {
        assertThatThrownBy(() -> read(rows("%2$f\n").getBytes(UTF_8), OptionalDouble.of(rate)))
                .hasMessageContaining("check --rate");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            9   | -0.024,abc     | lamp.csv:9: the light "abc" is not a number
            1   | -0.025,NaN     | lamp.csv:1: the light "NaN" is not a number
            1   | #VALUE!,1      | lamp.csv:1: the time "#VALUE!" is not a number
            9   | #VALUE!,1      | lamp.csv:9: the time "#VALUE!" is not a number
            400 | NaN,1          | lamp.csv:400: the time "NaN" is not a number
            9   | -0.024,1e999   | lamp.csv:9: the light "1e999" is not a number
            9   | -0.024,        | lamp.csv:9: the light is missing
            9   | -0.024,1,1     | lamp.csv:9: there are more numbers than in the other rows
            9   | time,light     | lamp.csv:9: "time,light" is not a row of numbers
            9   | -0.024,"1,234" | lamp.csv:9: "1,234" has a ',' where earlier numbers have a '.'
            9   | ''             | lamp.csv:10: uneven time steps: 0.00025 s here
            9   | -0.024125,1    | lamp.csv:9: uneven time steps: -0.024125 s does not come after -0.024125 s
            """)
    void badRowIsNamed(int line, String row, String message) {
        List<String> lines = new ArrayList<>(rows("%f,%f\n").lines().toList());
        lines.set(line - 1, row);
        assertThatThrownBy(() -> read(String.join("\n", lines)))
                .isInstanceOf(RecordingException.class)
                .hasMessageContaining(message);
    }

    @Test
    void timeIsNotTakenForLightThatHasAUnit() {
        assertThatThrownBy(() -> read(rows("%f,%.1f V\n").getBytes(UTF_8), OptionalDouble.of(8000)))
                .hasMessageContaining("lamp.csv:1: the light \"1.0 V\" is not a number");
    }

    @Test
    void changeOfRateIsUneven() {
        String text = IntStream.range(0, ROWS)
                .mapToObj(i -> (i + 0.1 * Math.max(0, i - 200)) / 8000 + ",1\n")
                .collect(Collectors.joining());
        assertThatThrownBy(() -> read(text)).hasMessageContaining("uneven time steps");
    }

    @Test
    void whatIsNoRecordingIsRefused() {
        assertThatThrownBy(() -> read("")).hasMessageContaining("no rows of numbers");
        assertThatThrownBy(() -> read("time,light\n0,1\n")).hasMessageContaining("too short");
        assertThatThrownBy(() -> read(rows("%f,%f,0.5\n"))).hasMessageContaining("3 columns");
        assertThatThrownBy(() -> read(rows("%f,%f,").repeat(2))).hasMessageContaining("a sample to a row");
    }

    @Test
    void slowRecordPastTheLimitIsRefusedThere() {
        assertThatThrownBy(() -> read("1\n".repeat(600_000).getBytes(UTF_8), OptionalDouble.of(8000)))
                .hasMessageContaining(
                        "lamp.csv:524289: the record is too long: the limit at this rate is 524288 samples");
    }
}
