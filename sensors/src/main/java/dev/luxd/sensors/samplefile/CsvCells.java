package dev.luxd.sensors.samplefile;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a delimited line into cells, and parses the numbers in them. */
final class CsvCells {
    private static final Pattern TIME_OF_DAY = Pattern.compile("(?<![\\d:])(\\d\\d?):(\\d\\d):(\\d\\d(?:[.,]\\d+)?)");

    private CsvCells() {}

    /** Splits at a delimiter outside quotes. If the delimiter is a space, several in a row count as one. */
    static List<String> split(String line, char delimiter) {
        List<String> cells = new ArrayList<>(2);
        boolean quoted = false;
        int start = 0;
        for (int i = 0; i <= line.length(); i++) {
            boolean endsCell = i == line.length() || (!quoted && line.charAt(i) == delimiter);
            if (endsCell) {
                String cell = trim(line, start, i);
                if (delimiter != ' ' || !cell.isEmpty()) {
                    cells.add(cell);
                }
                start = i + 1;
            } else if (line.charAt(i) == '"') {
                quoted = !quoted;
            }
        }
        return cells;
    }

    private static String trim(String line, int from, int to) {
        int start = from;
        int end = to;
        while (start < end && isPadding(line.charAt(start))) {
            start++;
        }
        while (start < end && isPadding(line.charAt(end - 1))) {
            end--;
        }
        return line.substring(start, end);
    }

    private static boolean isPadding(char c) {
        return c <= ' ' || "\"'\u00A0\u202F\u200B\uFEFF".indexOf(c) >= 0;
    }

    /** The cell at an index, or an empty one past the end. */
    static String at(List<String> cells, int index) {
        return index < cells.size() ? cells.get(index) : "";
    }

    /** The seconds since midnight in a cell such as {@code 2024-05-01T12:30:00.125Z}, or else NaN. */
    static double timeOfDay(String cell) {
        Matcher time = TIME_OF_DAY.matcher(cell);
        return time.find()
                ? 3600 * number(time.group(1)) + 60 * number(time.group(2)) + number(time.group(3))
                : Double.NaN;
    }

    /** A finite number with a decimal point or comma, or else NaN. */
    static double number(String cell) {
        if (cell.isEmpty()) {
            return Double.NaN;
        }
        String plain = Normalizer.normalize(cell, Normalizer.Form.NFKC)
                .replace(',', '.')
                .replace('\u2212', '-');
        // Java would also accept "Infinity", "0x1p3" and "5f".
        for (int i = 0; i < plain.length(); i++) {
            char c = plain.charAt(i);
            boolean isDigit = c >= '0' && c <= '9';
            if (!isDigit && ".-+eE".indexOf(c) < 0) {
                return Double.NaN;
            }
        }
        try {
            double number = Double.parseDouble(plain);
            return Math.abs(number) <= Float.MAX_VALUE ? number : Double.NaN;
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }
}
