package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.QuantityParser;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.Optional;

/** Reads a time as people and programs write it in a query. */
final class QueryTime {
    /** A time in 1973. A smaller number is more likely an age whose unit was left out. */
    private static final double MIN_UNIX_SECONDS = 1e8;

    private QueryTime() {}

    /** ISO 8601, in the given zone unless it has an offset; Unix seconds; an age; or {@code now}. Empty for anything else. */
    static Optional<Instant> parse(String text, Instant now, ZoneId zone) {
        try {
            if (text.equalsIgnoreCase("now")) {
                return Optional.of(now);
            } else if (text.matches("\\d{4}-\\d\\d-\\d\\d")) {
                return Optional.of(LocalDate.parse(text).atStartOfDay(zone).toInstant());
            } else if (text.matches("\\d{4}-\\d\\d-\\d\\d[Tt ].*")) {
                return Optional.of(dateTime(text, zone));
            } else if (text.matches("\\d{1,12}(\\.\\d{1,9})?")) {
                return Optional.of(Double.parseDouble(text))
                        .filter(seconds -> seconds >= MIN_UNIX_SECONDS)
                        .map(seconds -> Instant.ofEpochMilli(Math.round(seconds * 1000)));
            } else if (text.matches(".*\\p{L}")) {
                return Optional.of(now.minusMillis(Math.round(
                        1000 * Math.abs(QuantityParser.number(new Field("age", Unit.SECOND), text)))));
            }
            return Optional.empty();
        } catch (DateTimeException | ArithmeticException | Refusal notATime) {
            return Optional.empty();
        }
    }

    /** A space may stand for the T, and for the plus of an offset, which a URL turns into one. */
    private static Instant dateTime(String text, ZoneId zone) {
        String iso = text.substring(0, 10) + "T" + text.substring(11).replace(' ', '+');
        TemporalAccessor parsed =
                DateTimeFormatter.ISO_DATE_TIME.parseBest(iso, OffsetDateTime::from, LocalDateTime::from);
        return parsed instanceof LocalDateTime local ? local.atZone(zone).toInstant() : Instant.from(parsed);
    }
}
