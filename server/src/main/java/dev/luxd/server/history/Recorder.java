package dev.luxd.server.history;

import dev.luxd.server.sampling.Outcome;
import dev.luxd.server.sampling.SensorState;
import java.time.Instant;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Collects one kind of a sensor's measurements in memory. It runs on the sensor's thread, and never touches the disk. */
final class Recorder {
    /** A board with no real-time clock starts in 1970, or on the day that its system was built. */
    private static final Instant EARLIEST_SET_CLOCK = Instant.parse("2026-01-01T00:00:00Z");

    /** A reading may be late by half a period and this much without leaving a gap. A flicker burst can hold frames up. */
    private static final long LATENESS_MILLIS = 3000;

    /** In milliseconds: the time that the first reading after a gap stands for, and the spacing of thinned readings. */
    private static final long SECOND = 1000;

    private final UnsavedMinutes collected;
    private @Nullable Instant lastSeen;
    private long lastTime;
    private long lastKept;

    /** The latest time at which a reading continues the one before; 0 after a failure. */
    private long continuesUntil;

    Recorder(int fieldCount) {
        this.collected = new UnsavedMinutes(fieldCount);
    }

    /** Records the measurement in a sensor's state, unless it is the same as in the last state. */
    synchronized <T> void accept(Outcome<SensorState.Measured<T>> outcome, Function<T, double[]> numbers) {
        if (outcome instanceof Outcome.Failed<?>) {
            continuesUntil = 0;
        }
        SensorState.Measured<T> measured = outcome.known().orElse(null);
        if (measured != null && isNewAndClockIsSet(measured.time())) {
            lastSeen = measured.time();
            record(measured.time().toEpochMilli(), measured.period().toMillis(), numbers.apply(measured.result()));
        }
    }

    private boolean isNewAndClockIsSet(Instant time) {
        return !time.equals(lastSeen) && time.isAfter(EARLIEST_SET_CLOCK);
    }

    private void record(long time, long period, double[] values) {
        boolean continues = time >= lastTime && time <= continuesUntil;
        if (!continues) {
            long start = time - Math.min(SECOND, period);
            lastTime = time > lastTime ? Math.max(lastTime, start) : start;
            lastKept = lastTime;
        }
        collected.summarise(new Reading(lastTime, time, values));
        // Jitter must not cost a sensor at one frame a second any of its readings.
        long minSpacing = period >= SECOND ? SECOND / 2 : SECOND * 19 / 20;
        if (!continues || time - lastKept >= minSpacing) {
            collected.keep(new Reading(lastKept, time, values));
            lastKept = time;
        }
        lastTime = time;
        continuesUntil = time + Math.min(Reading.MAX_SPAN.toMillis(), period * 3 / 2 + LATENESS_MILLIS);
    }

    synchronized void moveTo(UnsavedMinutes target) {
        target.takeFrom(collected);
    }

    /** The time up to which coverage can be judged: the next reading, if it is not overdue, will cover the rest. */
    synchronized long settledUntil(long now) {
        return now >= lastTime && now <= continuesUntil ? lastTime : now;
    }
}
