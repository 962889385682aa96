package dev.luxd.sensors.samplefile;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;

/**
 * A file's content cannot be read as samples. The message names the place, the value and the fix.
 *
 * <p>Not API.
 */
public final class SampleFileException extends IOException {
    private static final long serialVersionUID = 1;

    SampleFileException(Path file, String problem) {
        super(file + ": " + problem);
    }

    SampleFileException(Path file, long line, String problem) {
        super(file + ":" + line + ": " + problem);
    }

    /** Quotes a user's text for a message: shortened, and with control characters replaced. */
    static String quote(String text) {
        String shown = text.length() > 40 ? text.substring(0, 40) + "..." : text;
        return '"' + shown.replaceAll("[\\p{C}\\s]+", " ") + '"';
    }

    /** A number for a message, to six digits. */
    static String text(double value) {
        return Double.isFinite(value)
                ? new BigDecimal(value)
                        .round(new MathContext(6))
                        .stripTrailingZeros()
                        .toPlainString()
                : String.valueOf(value);
    }
}
