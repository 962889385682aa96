package dev.luxd.sensors.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * Decodes a user's text: UTF-8, UTF-16 or UTF-32 by its byte-order mark, UTF-16 without one, or else UTF-8. Bytes that
 * are not valid become U+FFFD, so a legacy code page in a comment does no harm, and a caller can detect them.
 *
 * <p>Not API: public only for the reader of recordings and for the server.
 */
public final class TextFiles {
    private static final int SNIFFED_BYTES = 256;

    // The mark of UTF-32LE begins with that of UTF-16LE, so it is tried first.
    private static final List<Charset> CHARSETS_WITH_BOM = List.of(
            UTF_8,
            Charset.forName("UTF-32LE"),
            Charset.forName("UTF-32BE"),
            StandardCharsets.UTF_16LE,
            StandardCharsets.UTF_16BE);

    private TextFiles() {}

    /** The text of a file, without its byte-order mark. */
    public static BufferedReader open(Path file) throws IOException {
        InputStream in = Files.newInputStream(file);
        try {
            return open(in);
        } catch (IOException e) {
            in.close();
            throw new IOException(file + ": " + e.getMessage(), e);
        }
    }

    /** The text of a stream, without its byte-order mark. Closing the reader closes the stream. */
    public static BufferedReader open(InputStream in) throws IOException {
        byte[] head = in.readNBytes(SNIFFED_BYTES);
        for (Charset charset : CHARSETS_WITH_BOM) {
            byte[] mark = "\uFEFF".getBytes(charset);
            if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
                return reader(Arrays.copyOfRange(head, mark.length, head.length), in, charset);
            }
        }
        return reader(head, in, guessCharset(head));
    }

    /** UTF-8 text has no zero bytes; Latin text in UTF-16 has one in every pair. */
    private static Charset guessCharset(byte[] head) {
        int[] zeros = new int[2];
        for (int i = 0; i < head.length; i++) {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }
        if (Math.abs(zeros[0] - zeros[1]) <= head.length / 8) {
            return UTF_8;
        }
        return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }

    private static BufferedReader reader(byte[] head, InputStream rest, Charset charset) {
        InputStream whole = new SequenceInputStream(new ByteArrayInputStream(head), rest);
        return new BufferedReader(new InputStreamReader(whole, charset));
    }
}
