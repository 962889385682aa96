package dev.luxd.server.backend;

import dev.luxd.server.text.Messages;
import java.time.Clock;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A sensor's last bus transfers and events, for diagnosis. */
public final class BusTrace {
    private static final DateTimeFormatter TIME =
            new DateTimeFormatterBuilder().appendInstant(6).toFormatter(Locale.ROOT);
    private static final int CAPACITY = 512;
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    /** Most lines are never read, so their text is made on demand. */
    private record Line(Instant time, Supplier<String> text) {}

    private final Deque<Line> lines = new ArrayDeque<>(CAPACITY);
    private final Clock clock;

    public BusTrace(Clock clock) {
        this.clock = clock;
    }

    public void event(String text) {
        String line = "# " + Messages.printable(text);
        add(() -> line);
    }

    void transfer(boolean write, OptionalInt command, int[] data, String remark) {
        int[] copy = data.clone();
        add(() -> describe(write, command, copy, remark));
    }

    private static String describe(boolean write, OptionalInt command, int[] data, String remark) {
        StringBuilder text = new StringBuilder(write ? "W " : "R ");
        text.append(command.isPresent() ? HEX.toHexDigits((byte) command.getAsInt()) : "--");
        for (int value : data) {
            HEX.toHexDigits(text.append(' '), (byte) value);
        }
        return text.append(remark).toString();
    }

    void fileRead(String file, String result) {
        add(() -> Messages.printable("R " + file + " " + result));
    }

    private synchronized void add(Supplier<String> text) {
        if (lines.size() == CAPACITY) {
            lines.removeFirst();
        }
        lines.addLast(new Line(clock.instant(), text));
    }

    /**
     * One line each, oldest first: the time, then W or R with the command byte (-- if there is none) and the data in hex, R
     * with a file's name and text, or # and an event.
     */
    public synchronized String text() {
        return lines.stream()
                .map(line -> TIME.format(line.time()) + " " + line.text().get() + "\n")
                .collect(Collectors.joining());
    }
}
