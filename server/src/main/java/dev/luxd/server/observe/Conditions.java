package dev.luxd.server.observe;

import dev.luxd.server.Refusal;
import dev.luxd.server.text.Messages;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * The conditional parameters of one observation (draft-ietf-core-conditional-attributes-12). A minimum period that is
 * not given is zero, and a maximum is {@link #NEVER}.
 */
public record Conditions(
        OptionalDouble gt,
        OptionalDouble lt,
        OptionalDouble step,
        boolean band,
        Optional<Boolean> edge,
        Duration pmin,
        Duration pmax,
        Duration epmin,
        Duration epmax,
        boolean confirmable) {
    /** Stands for an unlimited period. It is about 73 years, so sums of nanoseconds cannot overflow. */
    public static final Duration NEVER = Duration.ofNanos(Long.MAX_VALUE / 4);

    public static final Conditions NONE = new Conditions(
            OptionalDouble.empty(),
            OptionalDouble.empty(),
            OptionalDouble.empty(),
            false,
            Optional.empty(),
            Duration.ZERO,
            NEVER,
            Duration.ZERO,
            NEVER,
            false);

    /** The shortest {@code c.pmax} and {@code c.epmax} that are served. */
    private static final Duration MIN_PERIOD = Duration.ofMillis(100);

    private static final List<String> NAMES =
            List.of("c.gt", "c.lt", "c.st", "c.band", "c.edge", "c.pmin", "c.pmax", "c.epmin", "c.epmax", "c.con");

    /** What the watched value is. */
    public enum Kind {
        NUMBER,
        BOOLEAN,
        OTHER,
        /** Not known yet, so that any condition may fit. */
        UNKNOWN
    }

    /**
     * Reads the {@code c.} parameters of a query, and ignores others.
     *
     * @throws Refusal if one is wrong
     */
    public static Conditions parse(List<String> query, Kind kind) {
        Map<String, Optional<String>> given = new HashMap<>();
        for (String item : query) {
            String[] parts = item.split("=", 2);
            if (!item.startsWith("c.")) {
                continue;
            } else if (!NAMES.contains(parts[0])) {
                throw Refusal.bad(Messages.unknown("parameter", parts[0], NAMES));
            }
            // The draft's own examples put values in quotes.
            Optional<String> value =
                    Stream.of(parts).skip(1).findFirst().map(text -> text.replaceFirst("^\"(.*)\"$", "$1"));
            require(given.put(parts[0], value) == null, parts[0] + " is given twice");
        }
        if (given.isEmpty()) {
            return NONE;
        }
        require(given.getOrDefault("c.band", Optional.empty()).isEmpty(), "c.band takes no value");
        return new Conditions(
                        number(given, "c.gt"),
                        number(given, "c.lt"),
                        number(given, "c.st"),
                        given.containsKey("c.band"),
                        flag(given, "c.edge"),
                        period(given, "c.pmin", Duration.ZERO),
                        period(given, "c.pmax", NEVER),
                        period(given, "c.epmin", Duration.ZERO),
                        period(given, "c.epmax", NEVER),
                        flag(given, "c.con").orElse(false))
                .checked(kind);
    }

    /**
     * Whether a maximum period is too short to serve. The client then gets one answer and no observation (section 5).
     */
    public boolean exceedsMaxRate() {
        return pmax.compareTo(MIN_PERIOD) < 0 || epmax.compareTo(MIN_PERIOD) < 0;
    }

    /** Whether some new samples may go unreported, other than by {@code c.pmin}. */
    public boolean filters() {
        return hasValueCondition() || edge.isPresent() || !epmin.isZero();
    }

    public boolean hasValueCondition() {
        return gt.isPresent() || lt.isPresent() || step.isPresent();
    }

    /** Whether a sample is to be reported, given the last one that was. */
    public boolean isMet(double sample, double reported) {
        if (band) {
            double above = gt.orElse(Double.POSITIVE_INFINITY);
            double below = lt.orElse(Double.NEGATIVE_INFINITY);
            // By section 3.5.4, c.gt alone means "while at or under", and c.lt alone "while at or over".
            if (gt.isEmpty() || lt.isEmpty()) {
                return sample <= above && sample >= below;
            }
            return above < below ? above <= sample && sample <= below : sample > above || sample < below;
        }
        boolean crossedUpper = gt.isPresent() && (sample > gt.getAsDouble()) != (reported > gt.getAsDouble());
        boolean crossedLower = lt.isPresent() && (sample < lt.getAsDouble()) != (reported < lt.getAsDouble());
        if (crossedUpper || crossedLower) {
            return true;
        }
        return step.isPresent() && distance(sample, reported) >= step.getAsDouble();
    }

    /** In decimals: 0.3 - 0.1 is a step of 0.2, which it is not in binary. */
    private static double distance(double a, double b) {
        return BigDecimal.valueOf(a).subtract(BigDecimal.valueOf(b)).abs().doubleValue();
    }

    /** Throws a {@link Refusal} if a condition cannot apply to this kind of value. */
    public void requireKind(Kind kind) {
        if (kind != Kind.UNKNOWN) {
            require(
                    !hasValueCondition() || kind == Kind.NUMBER,
                    "c.gt, c.lt and c.st need a primary value, or a first fetched field, that is a number");
            require(
                    edge.isEmpty() || kind == Kind.BOOLEAN,
                    "c.edge needs a primary value, or a first fetched field, that is a boolean");
        }
    }

    private Conditions checked(Kind kind) {
        requireKind(kind);
        require(edge.isEmpty() || !hasValueCondition(), "c.edge cannot go with c.gt, c.lt or c.st");
        require(step.orElse(1) > 0, "c.st must be above 0");
        require(!band || gt.isPresent() || lt.isPresent(), "c.band needs c.gt or c.lt");
        require(
                !band || gt.isEmpty() || lt.isEmpty() || gt.getAsDouble() != lt.getAsDouble(),
                "with c.band, c.gt and c.lt must differ");
        require(pmax.compareTo(pmin) >= 0, "c.pmax must be at least c.pmin");
        require(epmax.compareTo(epmin) > 0, "c.epmax must be above c.epmin");
        return this;
    }

    private static OptionalDouble number(Map<String, Optional<String>> given, String name) {
        if (!given.containsKey(name)) {
            return OptionalDouble.empty();
        }
        String text = given.get(name).orElse("");
        require(
                text.length() <= 64 && text.matches("[+-]?(\\d++(\\.\\d*+)?|\\.\\d++)"),
                name + " takes a plain decimal number, such as 0.5");
        return OptionalDouble.of(Double.parseDouble(text));
    }

    private static Duration period(Map<String, Optional<String>> given, String name, Duration absent) {
        OptionalDouble seconds = number(given, name);
        require(seconds.orElse(1) > 0, name + " must be above 0 seconds");
        if (seconds.isEmpty()) {
            return absent;
        }
        long nanos = Math.round(seconds.getAsDouble() * 1e9);
        return Duration.ofNanos(Math.max(1, Math.min(NEVER.toNanos() - 1, nanos)));
    }

    private static Optional<Boolean> flag(Map<String, Optional<String>> given, String name) {
        return Optional.ofNullable(given.get(name)).map(value -> {
            String text = value.orElse("");
            require(text.matches("0|1|true|false"), name + " takes 0 or 1");
            return text.matches("1|true");
        });
    }

    private static void require(boolean condition, String message) {
        if (!condition) {
            throw Refusal.bad(message);
        }
    }
}
