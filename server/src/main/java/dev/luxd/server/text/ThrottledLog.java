package dev.luxd.server.text;

import dev.luxd.sensors.Timebase;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** Warnings that a peer can provoke at will: a few a minute are logged, and the rest are counted. */
public final class ThrottledLog {
    private static final int MAX_LINES_PER_MINUTE = 10;

    private final Logger log;
    private final Timebase time;
    private long minuteStart;
    private int lines;
    private long leftOut;

    public ThrottledLog(Logger log, Timebase time) {
        this.log = log;
        this.time = time;
        this.minuteStart = time.nanos();
    }

    public synchronized void warn(String message, @Nullable Throwable cause) {
        if (time.nanos() - minuteStart >= TimeUnit.MINUTES.toNanos(1)) {
            minuteStart = time.nanos();
            lines = 0;
        }
        if (lines == MAX_LINES_PER_MINUTE) {
            leftOut++;
            return;
        }
        lines++;
        log.warn(Messages.printable(message) + (leftOut > 0 ? " (and " + leftOut + " more, not logged)" : ""), cause);
        leftOut = 0;
    }
}
