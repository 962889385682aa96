package dev.luxd.sensors.flicker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import dev.luxd.sensors.samplefile.SampleFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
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

    /** 8000 samples a second of 100 Hz at 20 %. The format takes seconds, light, milliseconds, the row's number and microseconds. */
    private static String rows(Locale locale, String format) {
        return IntStream.range(0, ROWS)
                .mapToObj(i -> String.format(
                        locale,
                        format,
                        (i - 200) / 8000.0,
                        1 + 0.2 * Math.sin(i * Math.PI / 40),
                        (i - 200) / 8.0,
                        i,
                        125 * i))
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
        assertThat(recording.analyse().modulation().orElseThrow()).isCloseTo(0.2, within(0.0025));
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
                "t/ms,U/V\n" + rows("%3$f,%2$f\n"),
                "Time/us,U/mV\n" + rows("%5$d,%2$f\n"),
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

    @Test
    void rateFromAWrongUnitOfTimeIsCalledTooHigh() {
        assertThatThrownBy(() -> read("time (ns),light\n" + rows("%f,%f\n")))
                .hasMessageContaining("8000000000000 samples a second are more than any recorder takes")
                .hasMessageContaining("name their unit in the title");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            9   | -0.024,abc     | lamp.csv:9: the light "abc" is not a number
            1   | -0.025,NaN     | lamp.csv:1: the light "NaN" is not a number
            1   | #VALUE!,1      | lamp.csv:1: the time "#VALUE!" is not a number
            1   | #DIV/0!,1      | lamp.csv:1: the time "#DIV/0!" is not a number
            9   | #VALUE!,1      | lamp.csv:9: the time "#VALUE!" is not a number
            400 | NaN,1          | lamp.csv:400: the time "NaN" is not a number
            9   | -0.024,1e999   | lamp.csv:9: the light "1e999" is not a number
            9   | -0.024,        | lamp.csv:9: the light is missing
            9   | -0.024,1,1     | lamp.csv:9: there are more numbers than in the other rows
            9   | time,light     | lamp.csv:9: "time,light" is not a row of numbers
            9   | -0.024,"1,234" | lamp.csv:9: "1,234" has a ',' where earlier numbers have a '.'
            9   | -0.0242,1      | lamp.csv:9: the time goes back, from -0.024125 s to -0.0242 s
            1   | -0.1,1         | lamp.csv:2: there is a gap of 0.075125 s
            400 | 0.1,1          | lamp.csv:400: there is a gap of 0.07525 s
            9   | -0.024,Infinity| beyond the instrument's range
            9   | '#CHANNEL:CH2' | begins a second channel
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

    @ParameterizedTest
    @ValueSource(strings = {"%.6f", "%.4f", "%.3f"})
    void unevenTimesAreFollowedEvenIfRounded(String format) throws IOException {
        String text = IntStream.range(0, 4000)
                .mapToDouble(i -> (i + 0.2 * Math.max(0, i - 2000) + 5 * (i / 700)) / 8000)
                .mapToObj(t -> String.format(Locale.ROOT, format + ",%f\n", t, 1 + 0.2 * Math.sin(200 * Math.PI * t)))
                .collect(Collectors.joining());
        Flicker flicker = read(text).analyse();
        assertThat(flicker.frequency().orElseThrow()).isCloseTo(100, within(0.1));
        assertThat(flicker.modulation().orElseThrow()).isCloseTo(0.2, within(0.01));
    }

    @Test
    void timesMayRepeatThroughAllOfTheFirstRows() throws IOException {
        String text = IntStream.range(0, 30_000)
                .mapToObj(i -> (i / 600 * 6 - 150) + "e-4," + (float) (1 + 0.2 * Math.sin(i * Math.PI / 5000)) + "\n")
                .collect(Collectors.joining());
        assertThat(read(text).analyse().frequency().orElseThrow()).isCloseTo(100, within(0.1));
    }

    @Test
    void whatIsNoRecordingIsRefused() {
        assertThatThrownBy(() -> read("")).hasMessageContaining("no rows of numbers");
        assertThatThrownBy(() -> read("time,light\n0,1\n")).hasMessageContaining("too short");
        assertThatThrownBy(() -> read(rows("%f,%f,0.5\n")))
                .hasMessageContaining("2 signals; choose the light with --column: 1, 2");
        assertThatThrownBy(() -> read(rows("%f,%f,").repeat(2))).hasMessageContaining("a sample to a row");
    }

    @Test
    void binaryFileGetsOneLine() {
        Random random = new Random(1);
        for (String start : List.of("", "PK\3\4", "RIFF....AVI ", ":WFMPRE:BYT_NR 1;XINCR 4.0E-6;:CURVE #510000")) {
            byte[] content = new byte[20_000];
            random.nextBytes(content);
            System.arraycopy(start.getBytes(UTF_8), 0, content, 0, start.length());
            assertThatThrownBy(() -> read(content, OptionalDouble.empty()))
                    .hasMessageEndingWith("this is a binary file, and not a WAV; export the record as CSV or WAV");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1, 8, false",
        "1, 16, false",
        "1, 24, false",
        "1, 32, false",
        "3, 32, false",
        "3, 64, false",
        "1, 24, true",
        "3, 32, true"
    })
    void wavIsReadInEachSampleFormat(int format, int bits, boolean extensible) throws IOException {
        double[] light = WavFiles.sampled(8000, 0.05, t -> 0.8 + 0.16 * Math.sin(200 * Math.PI * t));
        assertLamp(read(WavFiles.encode(format, bits, extensible, 8000, 1, light), OptionalDouble.empty()));
        double[] stereo = IntStream.range(0, 2 * ROWS)
                .mapToDouble(i -> i % 2 == 0 ? 0.5 : light[i / 2])
                .toArray();
        byte[] wav = WavFiles.encode(format, bits, extensible, 8000, 2, stereo);
        assertThatThrownBy(() -> read(wav, OptionalDouble.empty())).hasMessageContaining("1 \"left\", 2 \"right\"");
        assertThat(modulation(wav, "right")).isCloseTo(0.2, within(0.0025));
    }

    /** The size of a chunk before the samples decides where in a sample the reader's buffer ends. */
    @ParameterizedTest
    @CsvSource({"1, 24", "1, 32", "3, 32", "3, 64"})
    void longWavIsReadToItsEndWhereverItsSamplesBegin(int format, int bits) throws IOException {
        byte[] plain = WavFiles.encode(format, bits, false, 8000, 1, WavFiles.sampled(8000, 6, t -> 0));
        for (int padding = 0; padding < 8; padding += 2) {
            ByteBuffer wav = ByteBuffer.allocate(plain.length + 8 + padding).order(ByteOrder.LITTLE_ENDIAN);
            wav.put(plain, 0, 12).put("JUNK".getBytes(UTF_8)).putInt(padding).put(new byte[padding]);
            wav.put(plain, 12, plain.length - 12).putInt(4, wav.capacity() - 8);
            assertThat(read(wav.array(), OptionalDouble.empty()).size())
                    .as("padding %d", padding)
                    .isEqualTo(48_000);
        }
    }

    @Test
    void damagedWavIsReadOrRefusedByName() throws IOException {
        byte[] good = WavFiles.encode(WavFiles.PCM, 16, false, 8000, 1, WavFiles.sampled(8000, 0.03, t -> 0.5 + t));
        for (int i = 0; i < 3 * 56; i++) {
            byte[] wav = i < 56 ? Arrays.copyOf(good, i) : good.clone();
            if (i >= 56) {
                wav[i % 56] = (byte) (i < 112 ? 0 : 0xFF);
            }
            Throwable failure = catchThrowable(() -> read(wav, OptionalDouble.empty()));
            if (failure != null) {
                assertThat(failure).as("case %d", i).isInstanceOf(RecordingException.class);
            }
        }
    }

    @Test
    void statedAcCouplingAndASoundCardsOffsetGiveNoDepth() throws IOException {
        double[] faint = WavFiles.sampled(8000, 0.05, t -> 0.01 + 0.003 * Math.sin(200 * Math.PI * t));
        assertThat(WavFiles.report(folder, 8000, faint).flicker().reason()).contains(UnknownReason.AC_COUPLED);
        assertThat(read("Coupling,AC\nt,V\n" + rows("%f,%f\n")).analyse().reason())
                .contains(UnknownReason.AC_COUPLED);
        assertLamp(read("Coupling,DC\nTrigger Coupling,AC\nt,V\n" + rows("%f,%f\n")));
    }

    static Stream<String> instruments() {
        return Stream.of(
                "CH1V,t0 = -2.5e-02s, tInc = 1.25e-04,\n" + rows("%2$e,,\n"),
                "X,CH1,Start,Increment,\nSequence,VOLT,-2.5e-02,1.25e-04,\n" + rows("%4$d,%2$e,\n"),
                "X;CH1;Start;Increment\nSequence;Volt;-0,025;0,000125\n" + rows(Locale.GERMANY, "%4$d;%2$f\n"),
                "Record Length,Analog:400\nSample Interval,CH1:0.0000005\nSource,CH1\nSecond,Volt\n" + rows("%f,%f\n"),
                "Record Length,400\nSample Interval,CH1:0.000125\nVolt\n" + rows("%2$f\n"),
                "Model,MSO\n\nHorizontal Units,s\nSample Interval,0.000125\nLabel,\nTIME,CH1\n" + rows("%e,%f\n"),
                "Horizontal Units,ms\nTIME,CH1\n" + rows("%3$f,%2$f\n"),
                "x-axis,1\nsecond,Volt\n-25.25E-03,\n-25.125E-03,\n" + rows("%+E,%+E\n") + "+25.0E-03,\n",
                "Zeit;Kanal A\n(ms);(mV)\n\n" + rows(Locale.GERMANY, "%3$f;%2$f\n"),
                "Channel\t:\tCH1\nFrequency\t:\t100Hz\nPeriod\t:\t10mS\nTime interval\t:\t0.125mS\n\nindex\tCH1(mV)\n"
                        + rows("%4$d\t%2$f\n"),
                "#timebase=4000000000(ps)\n,#voltbase=1000000(uV)\n#size=400\n" + rows("%.5E,%.4f\n"),
                "Memory Length,400,\nSource,CH1,\nSampling Period,1.250e-04,\nWaveform Data,\n" + rows("%2$.4f,\n"),
                "\"BlockNumber\",1\n\"HResolution\",1.25E-04\n\"HOffset\",-2.5E-02\n" + rows(",%2$e\n"),
                "lamp.txt   1 channel (mono)\nSample Rate: 8000 Hz. Sample values on linear scale.\n"
                        + "Length processed: 400 samples 0.05000 seconds.\n\n" + rows("%2$.5f\n"),
                "Sample Rate: 8000 Hz. Sample values on linear scale.\n\n" + rows("%.5f\t%.5f\n"),
                "LECROY,1234,Waveform\nSegments,1,SegmentSize,400\nSegment,TrigTime,TimeSinceSegment1\n"
                        + "#1,01-Jan-2024 12:00:00,0\nTime,Ampl\n" + rows("%f,%f\n"),
                "Time [s],Channel 0\n" + rows("%.9f,%.4f\n"),
                rows("\t\t\t %f\t %f\t\n").replaceFirst("\t\t", "Record Length\t400\t"),
                "x-axis, 1\nsecond, Volt\n" + rows("%E, %E\n"),
                "# 8000 samples per second\n" + rows("%2$f\n"),
                "# Sample\u00A0rate: 8\u00A0kHz\n" + rows("%2$f\n"),
                "Time [s],Channel 0\n" + rows("2024-05-01T12:30:00.%5$06d+02:00,%2$.4f\n"),
                rows("23:59:59.%5$06d -> %2$.4f\n"),
                "% Acquisition rate: 8.0e+03 Hz\n% Channel A (V)\n" + rows("%2$e\n"),
                "# fs = 8 kHz\n" + rows("%2$f\n"),
                "// 8 kSa/s, 12 bits\n" + rows("%2$f\n"),
                "Sample rate (kHz),8\nsample,adc\n" + rows("%4$d,%2$f\n"),
                "Delta_X\t0,000125\n" + rows(Locale.FRANCE, "%2$f\n"),
                "# sample_interval_us: 125\n" + rows("%2$f\n"),
                "# time (ms), light\n" + rows("%3$f %2$f\n"),
                "Elapsed time [us] Light level [V]\n" + rows("%5$d %2$f\n"),
                "t / ms U / V\n" + rows("%3$f %2$f\n"),
                "n,timeUs,millis,adc\n" + rows("%4$d,%5$d,%3$.0f,%2$f\n"),
                "time,level\n" + rows("%f,-%f\n") + "\0".repeat(500));
    }

    @ParameterizedTest
    @MethodSource("instruments")
    void layoutOfAnInstrumentIsRead(String text) throws IOException {
        assertLamp(read(text));
    }

    private double modulation(byte[] content, String column) throws IOException {
        Path file = Files.write(folder.resolve("lamp.csv"), content);
        return RecordingReport.of(new SampleFile(file, OptionalDouble.empty(), Optional.of(column)), share -> {})
                .flicker()
                .modulation()
                .orElseThrow();
    }

    static Stream<String> secondOfTwoChannels() {
        return Stream.of(
                "Time,CH10,CH1_Voltage(mV)\n" + rows("%f,5.0,%f\n"),
                "CH2V,CH1V,t0 = 0s, tInc = 1.25e-04\n" + rows("5.0,%2$f,,\n"),
                "CH2,CH1,tInc = 1.25e-04\n" + rows("%1$f,%2$f\n"),
                "# rate: 8000\nCH2,CH1\n" + rows("512,%2$.3f\n").replace(".", ""),
                "Time (ms) CH2 (V) CH1 (V)\n" + rows("%3$f 5.0 %2$f\n"),
                "TIME,CH2,,TIME,CH1\n" + rows("%1$f,5.0,,%1$f,%2$f\n"),
                rows(",,,%1$f,5.0,,,,,%1$f,%2$f,\n").replaceFirst(",(.*),,,,,", "Source,CH2$1,,Source,CH1,,"));
    }

    @ParameterizedTest
    @MethodSource("secondOfTwoChannels")
    void oneOfSeveralChannelsIsNeverGuessed(String text) throws IOException {
        byte[] content = text.getBytes(UTF_8);
        for (OptionalDouble rate : List.of(OptionalDouble.empty(), OptionalDouble.of(8000))) {
            assertThatThrownBy(() -> read(content, rate)).hasMessageMatching(".*2 signals.*--column: 1 .*, 2 \"CH1.*");
        }
        assertThat(modulation(content, "2")).isCloseTo(0.2, within(0.001));
        assertThat(modulation(content, "ch1")).isCloseTo(0.2, within(0.001));
        assertThatThrownBy(() -> modulation(content, "3")).hasMessageContaining("does not name one signal");
        assertThatThrownBy(() -> modulation(content, "CH")).hasMessageContaining("does not name one signal");
    }

    @Test
    void decibelsAreRefused() {
        assertThatThrownBy(() -> read("Sample Rate: 8000 Hz. Sample values on dB scale.\n" + rows("-%2$f\n")))
                .hasMessageContaining("decibels");
    }
}
