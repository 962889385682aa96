package dev.luxd.server.history;

import java.time.Duration;

/**
 * One measurement, which stands for the time since the one before it. Times are Unix milliseconds.
 *
 * @param values by recorded field; NaN for one that was not measured
 */
@SuppressWarnings("ArrayRecordComponent") // Boxed numbers would take three times the memory.
record Reading(long from, long time, double[] values) {
    /** The most time that one reading stands for. */
    static final Duration MAX_SPAN = Duration.ofMinutes(90);

    /** For how many seconds it stands between these times. */
    double secondsWithin(long start, long end) {
        return Math.max(0, Math.min(time, end) - Math.max(from, start)) / 1000.0;
    }
}
