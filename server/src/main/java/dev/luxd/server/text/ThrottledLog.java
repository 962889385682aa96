package dev.luxd.server.text;

import dev.luxd.sensors.Timebase;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** A log for warnings that can come without end: a few in each period are logged, and the rest are counted. */
public final class ThrottledLog {

    private final Logger log;
    private final Timebase time;
    private final int maxLines;
    private final Duration period;
    private long periodStart;
    private int lines;
    private long leftOut;

    /** Ten lines a minute. */
    public ThrottledLog(Logger log, Timebase time) {
        this(log, time, 10, Duration.ofMinutes(1));
    }

    public ThrottledLog(Logger log, Timebase time, int maxLines, Duration period) {
        this.log = log;
        this.time = time;
        this.maxLines = maxLines;
        this.period = period;
        this.periodStart = time.nanos();
    }

    /** Three lines an hour, for a fault that may recur for as long as the server runs. */
    public static ThrottledLog hourly(Logger log, Timebase time) {
        return new ThrottledLog(log, time, 3, Duration.ofHours(1));
    }

    /** Logs a fault of luxd's own, with its stack trace. */
    public void bug(Throwable bug) {
        warn("internal error; please report it", bug);
    }

    public synchronized void warn(String message, @Nullable Throwable cause) {
        if (time.nanos() - periodStart >= period.toNanos()) {
            periodStart = time.nanos();
            lines = 0;
        }
        if (lines == maxLines) {
            leftOut++;
            return;
        }
        lines++;
        log.warn(Messages.printable(message) + (leftOut > 0 ? " (and " + leftOut + " more, not logged)" : ""), cause);
        leftOut = 0;
    }
}
