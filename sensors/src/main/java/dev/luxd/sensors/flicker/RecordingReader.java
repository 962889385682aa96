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
    private static final int MAX_LINE_LENGTH = 10_000;
    private static final int LAYOUT_DETECTION_LINES = 500;
    private static final int MIN_SAMPLES = 16;
    private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#(N/A|[A-Z/0]+[!?])");

    private final Path file;
    private final BufferedReader text;
    private long lineNumber;

    private record Row(long lineNumber, String text) {}

    private RecordingReader(Path file, BufferedReader text) {
        this.file = file;
        this.text = text;
    }

    static SampledWaveform read(Path file, OptionalDouble rate) throws IOException {
        try (BufferedReader text = new BufferedReader(new LineLengthLimiter(file, TextFiles.open(file)))) {
            return new RecordingReader(file, text).read(rate);
        }
    }

    private SampledWaveform read(OptionalDouble rate) throws IOException {
        Deque<Row> head = new ArrayDeque<>();
        for (Row row = nextRow(); row != null; row = head.size() < LAYOUT_DETECTION_LINES ? nextRow() : null) {
            head.add(row);
        }
        CsvLayout layout = CsvLayout.of(file, head.stream().map(Row::text).toList());
        for (int i = 0; i < layout.headerLines(); i++) {
            head.remove();
        }
        if (!layout.hasTime() && rate.isEmpty()) {
            throw new RecordingException(
                    file,
                    head.element().lineNumber(),
                    CsvLayout.quote(head.element().text()) + " is not a time and a light value; write both as plain"
                            + " numbers, or give the samples a second of a single column with --rate");
        }
        SampleBuffer samples = new SampleBuffer(file, rate);
        Row footer = null;
        for (Row row = head.poll(); row != null; row = head.isEmpty() ? nextRow() : head.poll()) {
            List<String> cells = layout.cells(row.text());
            if (!layout.isData(cells)) {
                footer = footer == null ? row : footer;
            } else if (footer != null) {
                throw new RecordingException(
                        file,
                        footer.lineNumber(),
                        CsvLayout.quote(footer.text()) + " is not a row of numbers; correct or delete it");
            } else {
                double time = layout.hasTime() ? layout.seconds(cells, row.lineNumber()) : 0;
                samples.add(time, layout.light(cells, row.lineNumber()), row.lineNumber());
            }
        }
        if (samples.count() < MIN_SAMPLES) {
            throw new RecordingException(
                    file,
                    "the record is too short: " + samples.count()
                            + " samples; record at least two periods of flicker, 1 s if possible");
        }
        return samples.waveform();
    }

    /** The next line that is not blank, a row of empty cells or a comment. */
    private @Nullable Row nextRow() throws IOException {
        for (String line = text.readLine(); line != null; line = text.readLine()) {
            lineNumber++;
            if (line.chars().anyMatch(Character::isLetterOrDigit) && !isComment(line)) {
                return new Row(lineNumber, line);
            }
        }
        return null;
    }

    /** A line that starts with '#' is a comment, unless it is the first (it may be a header) or a spreadsheet error. */
    private boolean isComment(String line) {
        return lineNumber > 1
                && line.startsWith("#")
                && !SPREADSHEET_ERROR.matcher(line).lookingAt();
    }

    /** Keeps a file with no line ends from filling the memory. */
    private static final class LineLengthLimiter extends FilterReader {
        private final Path file;
        private int length;

        LineLengthLimiter(Path file, Reader in) {
            super(in);
            this.file = file;
        }

        @Override
        public int read(char[] buffer, int offset, int maxCount) throws IOException {
            int count = super.read(buffer, offset, maxCount);
            for (int i = offset; i < offset + count; i++) {
                length = buffer[i] == '\n' || buffer[i] == '\r' ? 0 : length + 1;
                if (length > MAX_LINE_LENGTH) {
                    throw new RecordingException(
                            file,
                            "a line is over " + MAX_LINE_LENGTH + " characters long; save as CSV, a sample to a row");
                }
            }
            return count;
        }
    }
}
