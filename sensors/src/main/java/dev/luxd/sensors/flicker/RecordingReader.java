package dev.luxd.sensors.flicker;

import dev.luxd.sensors.text.TextFiles;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a recording in one pass. */
final class RecordingReader {
    private static final int LONGEST_LINE = 10_000;
    private static final int HEAD_LINES = 500;
    private static final int FEWEST_SAMPLES = 16;
    private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#(N/A|[A-Z/0]+[!?])");

    private final Path file;
    private final BufferedReader text;
    private long number;

    private record Row(long number, String text) {}

    private RecordingReader(Path file, BufferedReader text) {
        this.file = file;
        this.text = text;
    }

    static Waveform read(Path file, OptionalDouble rate) throws IOException {
        try (BufferedReader text = new BufferedReader(new ShortLines(file, TextFiles.open(file)))) {
            return new RecordingReader(file, text).read(rate);
        }
    }

    private Waveform read(OptionalDouble rate) throws IOException {
        Deque<Row> head = new ArrayDeque<>();
        for (Row row = next(); row != null; row = head.size() < HEAD_LINES ? next() : null) {
            head.add(row);
        }
        Layout layout = Layout.of(file, head.stream().map(Row::text).toList());
        for (int i = 0; i < layout.headerLines(); i++) {
            head.remove();
        }
        if (!layout.hasTime() && rate.isEmpty()) {
            throw new RecordingException(
                    file,
                    head.element().number(),
                    Layout.quote(head.element().text()) + " is not a time and a light value; write both as plain"
                            + " numbers, or give the samples a second of a single column with --rate");
        }
        SampleBuffer samples = new SampleBuffer(file, rate);
        Row footer = null;
        for (Row row = head.poll(); row != null; row = head.isEmpty() ? next() : head.poll()) {
            List<String> cells = layout.cells(row.text());
            if (!layout.isData(cells)) {
                footer = footer == null ? row : footer;
            } else if (footer != null) {
                throw new RecordingException(
                        file,
                        footer.number(),
                        Layout.quote(footer.text()) + " is not a row of numbers; correct or delete it");
            } else {
                double time = layout.hasTime() ? layout.seconds(cells, row.number()) : 0;
                samples.add(time, layout.light(cells, row.number()), row.number());
            }
        }
        if (samples.count() < FEWEST_SAMPLES) {
            throw new RecordingException(
                    file,
                    "the record is too short: " + samples.count()
                            + " samples; record at least two periods of flicker, 1 s if possible");
        }
        return samples.waveform();
    }

    /** The next line that is not blank, a row of empty cells or a comment. */
    private @Nullable Row next() throws IOException {
        for (String line = text.readLine(); line != null; line = text.readLine()) {
            number++;
            if (line.chars().anyMatch(Character::isLetterOrDigit) && !isComment(line)) {
                return new Row(number, line);
            }
        }
        return null;
    }

    /** The first line may be a header behind a '#', and a spreadsheet's errors begin with one too. */
    private boolean isComment(String line) {
        return number > 1
                && line.startsWith("#")
                && !SPREADSHEET_ERROR.matcher(line).lookingAt();
    }

    /** Keeps a file with no line ends from filling the memory. */
    private static final class ShortLines extends FilterReader {
        private final Path file;
        private int length;

        ShortLines(Path file, Reader in) {
            super(in);
            this.file = file;
        }

        @Override
        public int read(char[] buffer, int offset, int most) throws IOException {
            int count = super.read(buffer, offset, most);
            for (int i = offset; i < offset + count; i++) {
                length = buffer[i] == '\n' || buffer[i] == '\r' ? 0 : length + 1;
                if (length > LONGEST_LINE) {
                    throw new RecordingException(
                            file,
                            "a line is over " + LONGEST_LINE + " characters long; save as CSV, a sample to a row");
                }
            }
            return count;
        }
    }
}
