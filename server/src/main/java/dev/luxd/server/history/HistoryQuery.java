package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.QuantityParser;
import dev.luxd.server.text.Messages;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The checked parameters of a request for history.
 *
 * @param step empty to have one chosen
 * @param fields empty for the default ones
 */
record HistoryQuery(Instant from, Instant to, Optional<Duration> step, List<String> fields) {
    /** A week by the minute fits. */
    private static final int MAX_POINTS = 11_000;

    /** Points times fields. It keeps an answer under a megabyte. */
    private static final int MAX_VALUES = 20_000;

    /** The most rows that one answer is computed from: two days of single readings, or 120 days of minutes. */
    private static final long MAX_ROWS = 175_000;

    private static final int DEFAULT_POINTS = 1000;
    private static final List<String> PARAMETERS = List.of("from", "to", "step", "fields");
    private static final Duration MAX_AGE = Duration.ofDays(36_500);

    private static final List<Duration> USUAL_STEPS = Stream.of(
                    IntStream.of(1, 2, 5, 10, 15, 30).mapToObj(Duration::ofSeconds),
                    IntStream.of(1, 2, 5, 10, 15, 30).mapToObj(Duration::ofMinutes),
                    IntStream.of(1, 2, 3, 6, 12).mapToObj(Duration::ofHours),
                    IntStream.of(1, 2, 7, 28, 365).mapToObj(Duration::ofDays))
            .flatMap(steps -> steps)
            .toList();

    /** @throws Refusal if a parameter is wrong */
    static HistoryQuery parse(List<String> query, Instant now, ZoneId zone) {
        Map<String, String> given = new HashMap<>();
        for (String item : query) {
            String[] parts = item.split("=", 2);
            if (!PARAMETERS.contains(parts[0])) {
                throw Refusal.bad(Messages.unknown("parameter", parts[0], PARAMETERS));
            } else if (given.put(parts[0], parts.length == 2 ? parts[1].strip() : "") != null) {
                throw Refusal.bad(parts[0] + " is given twice");
            }
        }
        given.values().removeIf(String::isEmpty);
        Instant to = time("to", given.getOrDefault("to", "now"), now, zone);
        Instant from =
                given.containsKey("from") ? time("from", given.get("from"), now, zone) : to.minus(Duration.ofHours(1));
        if (!from.isBefore(to)) {
            throw Refusal.bad("from must be earlier than to, but " + from + " is not before " + to);
        }
        List<String> fields = Stream.of(given.getOrDefault("fields", "")
                        .toLowerCase(Locale.ROOT)
                        .split(",", -1))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .distinct()
                .toList();
        return new HistoryQuery(from, to, Optional.ofNullable(given.get("step")).map(HistoryQuery::step), fields);
    }

    /**
     * The step to answer with.
     *
     * @param finest the finest table that still has this span
     * @throws Refusal if the requested one is beyond a limit; it names one that would do
     */
    Duration chooseStep(int fieldCount, Table finest) {
        int maxPoints = Math.min(MAX_POINTS, MAX_VALUES / fieldCount);
        if (step.isEmpty()) {
            return finestUsualStep(Math.min(DEFAULT_POINTS, maxPoints), finest);
        }
        Table table = Table.forStep(step.get());
        String problem;
        if (table.compareTo(finest) < 0) {
            problem = "the " + table.sqlName() + " of that time are no longer kept";
        } else if (points(step.get()) > maxPoints) {
            problem = "that is " + points(step.get()) + " points, and the limit for these fields is " + maxPoints;
        } else if (rows(step.get()) > MAX_ROWS) {
            problem = "that step takes too many " + table.sqlName();
        } else {
            return step.get();
        }
        throw Refusal.bad(problem + "; use step=" + text(finestUsualStep(maxPoints, finest)) + ", or another span");
    }

    private Duration finestUsualStep(int maxPoints, Table finest) {
        return USUAL_STEPS.stream()
                .filter(usual -> Table.forStep(usual).compareTo(finest) >= 0)
                .filter(usual -> points(usual) <= maxPoints && rows(usual) <= MAX_ROWS)
                .findFirst()
                .orElseThrow();
    }

    /** An upper bound, which allows for a first step that begins before {@code from}. */
    private long points(Duration size) {
        return Duration.between(from, to).minusNanos(1).dividedBy(size) + 2;
    }

    /** Hours are not counted: there are few, however long the span. */
    private long rows(Duration size) {
        Table table = Table.forStep(size);
        return table == Table.HOURS ? 0 : size.multipliedBy(points(size)).dividedBy(table.resolution());
    }

    private static String text(Duration usual) {
        if (usual.toDays() > 0) {
            return usual.toDays() + "d";
        } else if (usual.toHours() > 0) {
            return usual.toHours() + "h";
        }
        return usual.toMinutes() > 0 ? usual.toMinutes() + "min" : usual.toSeconds() + "s";
    }

    private static Duration step(String text) {
        double seconds = QuantityParser.number(new Field("step", Unit.SECOND), text);
        boolean inRange = seconds >= 1 && seconds <= MAX_AGE.toSeconds();
        if (!inRange || seconds != Math.rint(seconds)) {
            throw Refusal.bad(
                    "step takes whole seconds from 1s, such as 10s, 5min, 1h or 1d, not " + Messages.quote(text));
        }
        return Duration.ofSeconds((long) seconds);
    }

    private static Instant time(String name, String text, Instant now, ZoneId zone) {
        return QueryTime.parse(text, now, zone)
                .filter(time -> Duration.between(time, now).abs().compareTo(MAX_AGE) <= 0)
                .orElseThrow(() -> Refusal.bad(name
                        + " takes an age such as 7d, a time such as 2026-06-21 or 2026-06-21T14:00Z, or Unix seconds, not "
                        + Messages.quote(text)));
    }
}
