package dev.luxd.sensors.samplefile;

import dev.luxd.sensors.text.TextFiles;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The lines of a text file that hold a letter or a digit. A binary file is refused. */
final class TextLines {
    private static final int MAX_LINE_LENGTH = 10_000;
    private static final int SNIFFED_CHARACTERS = 8192;
    private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#(N/A|[A-Z/0]+[!?])");

    private final BufferedReader text;
    private long lineNumber;

    record Line(long number, String text) {
        boolean isComment() {
            return text.startsWith("#") && !SPREADSHEET_ERROR.matcher(text).lookingAt();
        }
    }

    TextLines(Path file, InputStream in) throws IOException {
        BufferedReader decoded = TextFiles.open(in);
        if (isBinary(decoded)) {
            throw new SampleFileException(
                    file, "this is a binary file, and not a WAV; export the record as CSV or WAV");
        }
        text = new BufferedReader(new LineLengthLimiter(file, decoded));
    }

    /** A header in a legacy code page has some bytes that cannot be decoded, and some files are padded with zeros. */
    private static boolean isBinary(BufferedReader text) throws IOException {
        text.mark(SNIFFED_CHARACTERS + 1);
        StringBuilder start = new StringBuilder();
        for (int c = text.read(); c >= 0 && start.length() < SNIFFED_CHARACTERS; c = text.read()) {
            start.append((char) c);
        }
        text.reset();
        int length = start.length();
        while (length > 0 && start.charAt(length - 1) == 0) {
            length--;
        }
        long controls = start.chars()
                .limit(length)
                .filter(c -> c < ' ' && !Character.isWhitespace(c))
                .count();
        long beyondAscii =
                start.chars().filter(c -> c > '~' && !Character.isDigit(c)).count();
        return controls > length / 50 || beyondAscii > length / 2;
    }

    /** The next line, or null at the end. */
    @Nullable
    Line next() throws IOException {
        for (String line = text.readLine(); line != null; line = text.readLine()) {
            lineNumber++;
            for (int i = 0; i < line.length(); i++) {
                if (Character.isLetterOrDigit(line.charAt(i))) {
                    return new Line(lineNumber, line);
                }
            }
        }
        return null;
    }

    /** As many lines, or all that are left. */
    List<Line> next(int count) throws IOException {
        List<Line> lines = new ArrayList<>();
        for (Line line = next(); line != null; line = lines.size() < count ? next() : null) {
            lines.add(line);
        }
        return lines;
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
                    throw new SampleFileException(
                            file,
                            "a line is over " + MAX_LINE_LENGTH + " characters long; save as CSV, a sample to a row");
                }
            }
            return count;
        }
    }
}
