package dev.luxd.server.history;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;

/** Consecutive stretches of time, one for each point of a series. Times are Unix milliseconds. */
final class Buckets {
    private static final Duration DAY = Duration.ofDays(1);

    private final long[] edges;

    Buckets(long[] edges) {
        this.edges = edges.clone();
    }

    /** Whole steps that cover a span, counted from the local midnight before it. A step of whole days follows the calendar. */
    static Buckets covering(Instant from, Instant to, Duration step, ZoneId zone) {
        LocalDate firstDay = LocalDate.ofInstant(from, zone);
        LongUnaryOperator edge;
        if (step.toMillis() % DAY.toMillis() == 0) {
            edge = i -> firstDay.plusDays(i * step.toDays())
                    .atStartOfDay(zone)
                    .toInstant()
                    .toEpochMilli();
        } else {
            long midnight = firstDay.atStartOfDay(zone).toInstant().toEpochMilli();
            long first = from.toEpochMilli() - (from.toEpochMilli() - midnight) % step.toMillis();
            edge = i -> first + i * step.toMillis();
        }
        return new Buckets(LongStream.iterate(0, i -> i < 2 || edge.applyAsLong(i - 1) < to.toEpochMilli(), i -> i + 1)
                .map(edge)
                .toArray());
    }

    int count() {
        return edges.length - 1;
    }

    long start(int bucket) {
        return edges[bucket];
    }

    long end(int bucket) {
        return edges[bucket + 1];
    }

    /** The bucket that holds a time: -1 before the first, and {@link #count} after the last. */
    int at(long time) {
        int found = Arrays.binarySearch(edges, time);
        return found >= 0 ? found : -found - 2;
    }
}
