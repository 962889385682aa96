package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.config.LightSource;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Turns summaries into the columns of a {@link Series}: figures of recorded fields, and totals of light. */
final class SeriesBuilder {
    static final Field LUX_HOURS = new Field("lux_hours", Unit.LUX_HOUR);
    static final Field DLI = new Field("dli", Unit.PHOTON_SUM);
    static final Field LOWER_BOUND = new Field("lower_bound", Unit.NONE);

    /** Below this coverage a total is marked as a lower bound. It is not 1, so that a restart does not mark the day. */
    private static final double FULL_COVERAGE = 0.999;

    private static final MathContext DIGITS = new MathContext(6);

    private final Buckets buckets;
    private final Optional<LightSource> lightSource;
    private final Map<Field, Series.Column> columns = new LinkedHashMap<>();

    SeriesBuilder(Buckets buckets, Optional<LightSource> lightSource) {
        this.buckets = buckets;
        this.lightSource = lightSource;
    }

    /** The fields that are computed from the illuminance when they are asked for. */
    static List<Field> computedFields(Optional<LightSource> lightSource) {
        return lightSource.isPresent() ? List.of(LightSource.PPFD, LUX_HOURS, DLI) : List.of(LUX_HOURS);
    }

    /**
     * Adds the columns of one field.
     *
     * @param summaries by bucket: of that field, or of the illuminance for a computed one
     * @param settledUntil the time up to which a missing value is a gap, and not just still to come
     */
    void add(Field field, IntFunction<Summary> summaries, long settledUntil) {
        IntToDoubleFunction coverage = bucket -> {
            double elapsed = (Math.min(buckets.end(bucket), settledUntil) - buckets.start(bucket)) / 1000.0;
            return elapsed <= 0
                    ? 0
                    : Math.min(1, Math.rint(1e4 * summaries.apply(bucket).seconds() / elapsed) / 1e4);
        };
        boolean ofPhotons = field.equals(LightSource.PPFD) || field.equals(DLI);
        double scale = ofPhotons ? lightSource.orElseThrow().ppfd(1) : 1;
        if (field.equals(LUX_HOURS) || field.equals(DLI)) {
            double perTotalUnit = field.equals(DLI) ? 1e6 : 3600;
            addNumbers(field, bucket -> scale * summaries.apply(bucket).integral() / perTotalUnit);
            addValues(
                    LOWER_BOUND, bucket -> Optional.of(new Value.Flag(coverage.applyAsDouble(bucket) < FULL_COVERAGE)));
        } else {
            addNumbers(field, bucket -> scale * summaries.apply(bucket).mean());
            addNumbers(
                    new Field(field.name() + "_min", field.unit()),
                    bucket -> scale * summaries.apply(bucket).minimum());
            addNumbers(
                    new Field(field.name() + "_max", field.unit()),
                    bucket -> scale * summaries.apply(bucket).maximum());
            addNumbers(new Field(field.name() + "_coverage", Unit.RATIO), coverage);
        }
        if (ofPhotons) {
            lightSource.orElseThrow().error().ifPresent(error -> addNumbers(LightSource.PPFD_ERROR, bucket -> error));
        }
    }

    /** The columns {@code lower_bound} and {@code ppfd_error} come last. */
    Series build(Duration step, ZoneId zone, boolean simulated) {
        List<Series.Column> ordered = columns.values().stream()
                .sorted(Comparator.comparingInt(
                        column -> List.of(LOWER_BOUND, LightSource.PPFD_ERROR).indexOf(column.field())))
                .toList();
        List<Instant> times = IntStream.range(0, buckets.count())
                .mapToObj(bucket -> Instant.ofEpochMilli(buckets.start(bucket)))
                .toList();
        return new Series(step, zone, simulated, times, ordered);
    }

    private void addNumbers(Field field, IntToDoubleFunction number) {
        addValues(field, bucket -> {
            double amount = number.applyAsDouble(bucket);
            return Double.isNaN(amount)
                    ? Optional.empty()
                    : Optional.of(new Value.Quantity(
                            BigDecimal.valueOf(amount).round(DIGITS).doubleValue()));
        });
    }

    private void addValues(Field field, IntFunction<Optional<Value>> value) {
        columns.put(
                field,
                new Series.Column(
                        field,
                        IntStream.range(0, buckets.count()).mapToObj(value).toList()));
    }
}
