package dev.luxd.server.history;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** What has been measured and is not yet in the database, by minute. If the disk fails for long, the oldest is dropped. */
final class UnsavedMinutes {
    private static final long MINUTE = Duration.ofMinutes(1).toMillis();

    /** Allows for rounding. Beyond this, a minute is being measured a second time, because the clock was set back. */
    private static final double FULL_MINUTE_SECONDS = 60.01;

    private static final int MAX_MINUTES = 180;

    /** A minute's summary of each field, and the single readings that are kept of it. */
    @SuppressWarnings("ArrayRecordComponent")
    record Minute(Summary[] summaries, List<Reading> readings) {}

    private final int fieldCount;
    private final NavigableMap<Long, Minute> minutes = new TreeMap<>();

    UnsavedMinutes(int fieldCount) {
        this.fieldCount = fieldCount;
    }

    /** By their start. */
    NavigableMap<Long, Minute> minutes() {
        return minutes;
    }

    /** Adds a reading to the summaries of the minutes that it stands for. */
    void summarise(Reading reading) {
        for (long start = startOfMinute(reading.from()); start < reading.time(); start += MINUTE) {
            double seconds = reading.secondsWithin(start, start + MINUTE);
            Summary[] summaries = minute(start).summaries();
            for (int i = 0; i < fieldCount; i++) {
                summaries[i].add(reading.values()[i], Math.min(seconds, 60 - summaries[i].seconds()));
            }
        }
    }

    /** Keeps a reading as a row of its own. */
    void keep(Reading reading) {
        minute(startOfMinute(reading.time() - 1)).readings().add(reading);
    }

    /** Moves everything from the other into this. */
    void takeFrom(UnsavedMinutes other) {
        other.minutes.forEach((start, taken) -> {
            Minute minute = minute(start);
            if (fitTogether(minute.summaries(), taken.summaries())) {
                for (int i = 0; i < fieldCount; i++) {
                    minute.summaries()[i].add(taken.summaries()[i]);
                }
                minute.readings().addAll(taken.readings());
            }
        });
        other.minutes.clear();
    }

    /** Whether two parts of a minute can be different parts of it. If not, the one that was recorded first counts. */
    static boolean fitTogether(Summary[] first, Summary[] second) {
        return IntStream.range(0, first.length)
                .allMatch(i -> first[i].seconds() + second[i].seconds() <= FULL_MINUTE_SECONDS);
    }

    private Minute minute(long start) {
        if (minutes.size() == MAX_MINUTES && !minutes.containsKey(start)) {
            minutes.pollFirstEntry();
        }
        return minutes.computeIfAbsent(start, unused -> new Minute(Summary.array(fieldCount), new ArrayList<>()));
    }

    private static long startOfMinute(long time) {
        return time - Math.floorMod(time, MINUTE);
    }
}
