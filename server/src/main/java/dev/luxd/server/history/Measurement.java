package dev.luxd.server.history;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.server.config.DerivedField;
import dev.luxd.server.config.SensorConfig;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The two kinds of measurement that a sensor makes, each at its own pace. */
public enum Measurement {
    FRAME,
    FLICKER;

    private static final List<Field> FLICKER_FIELDS = List.of(
            new Field("frequency", Unit.HERTZ),
            new Field("modulation", Unit.RATIO),
            new Field("index", Unit.RATIO),
            new Field("svm", Unit.NONE));

    /** Its name in the table {@code readings}. */
    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The fields of both kinds that are recorded for a sensor. */
    static List<Field> allFields(SensorConfig sensor) {
        return Stream.of(values()).flatMap(kind -> kind.fields(sensor).stream()).toList();
    }

    /** The fields that are recorded for a sensor. Counts are not: they change with the range. Nor is what can be derived. */
    List<Field> fields(SensorConfig sensor) {
        if (this == FLICKER) {
            return sensor.flickerEvery().isPresent() ? FLICKER_FIELDS : List.of();
        }
        List<Field> derived = sensor.derived().stream().map(DerivedField::field).toList();
        Stream<Field> light =
                sensor.readings().stream().filter(field -> field.unit() != Unit.COUNT && !derived.contains(field));
        boolean hasProximity = sensor.type().description().features().contains(Description.Feature.PROXIMITY);
        return Stream.concat(light, hasProximity ? Stream.of(Field.PROXIMITY) : Stream.empty())
                .toList();
    }

    /** A frame's numbers for these fields, with 1 or 0 for a flag and NaN for what was not measured. */
    static double[] numbers(Values frame, List<Field> fields) {
        return fields.stream()
                .mapToDouble(field -> number(frame.get(field).orElse(null)))
                .toArray();
    }

    /** A flicker result's numbers in the order of {@link #fields}, with NaN for what was not measured. */
    static double[] numbers(Flicker flicker) {
        return Stream.of(flicker.frequency(), flicker.modulation(), flicker.index(), flicker.svm())
                .mapToDouble(figure -> figure.orElse(Double.NaN))
                .toArray();
    }

    private static double number(@Nullable Value value) {
        if (value instanceof Value.Flag flag) {
            return flag.on() ? 1 : 0;
        }
        return value instanceof Value.Quantity quantity ? quantity.amount() : Double.NaN;
    }
}
