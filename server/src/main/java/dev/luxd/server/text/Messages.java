package dev.luxd.server.text;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Makes text from users and from the system safe and short enough for error messages. */
public final class Messages {
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]");
    private static final int MAX_QUOTE_LENGTH = 40;
    private static final int MAX_WORD_LENGTH = 64;

    private Messages() {}

    /** The text as one line, with nothing in it that a terminal or a log would act on. */
    public static String printable(String text) {
        return UNPRINTABLE.matcher(text).replaceAll("?");
    }

    /** The start of the text, printable and in quotes. */
    public static String quote(String text) {
        return "'" + printable(text.length() > MAX_QUOTE_LENGTH ? text.substring(0, MAX_QUOTE_LENGTH) + "..." : text)
                + "'";
    }

    /** {@code unknown key 'prot'; did you mean 'port'?}, or the list of valid words if none is near. */
    public static String unknown(String kind, String word, Collection<String> valid) {
        String advice = nearest(word, valid)
                .map(nearest -> "did you mean '" + nearest + "'?")
                .orElse("use one of " + String.join(", ", valid));
        return "unknown " + kind + " " + quote(word) + "; " + advice;
    }

    /** The valid word that this one may be a typing mistake for. */
    public static Optional<String> nearest(String word, Collection<String> valid) {
        String start =
                word.substring(0, Math.min(word.length(), MAX_WORD_LENGTH)).toLowerCase(Locale.ROOT);
        return valid.stream()
                .min(Comparator.comparingInt(candidate -> distance(start, candidate)))
                .filter(nearest -> distance(start, nearest) <= Math.max(2, Math.min(4, nearest.length() / 2)));
    }

    /** Why an operation failed, without the file name that Java gives in place of a reason. */
    public static String why(Throwable failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or folder";
        } else if (failure instanceof AccessDeniedException) {
            return "permission denied";
        } else if (failure instanceof FileAlreadyExistsException) {
            return "a file of that name is in the way";
        }
        String reason = failure instanceof FileSystemException named ? named.getReason() : failure.getMessage();
        return printable(reason == null ? failure.getClass().getSimpleName() : reason);
    }

    /** The Levenshtein distance. */
    private static int distance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 0; i < a.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = diagonal + (a.charAt(i) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }
}
