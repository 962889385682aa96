package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.config.LightSource;
import dev.luxd.server.config.SensorConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The fields of {@code /today}. */
public final class DailyTotals {
    public static final Field LUX_HOURS = SeriesBuilder.LUX_HOURS;

    /** The columns of a series that have a shorter name in a day's totals. */
    private static final Map<String, String> SHORT_NAMES =
            Map.of("illuminance_min", "minimum", "illuminance_max", "maximum", "illuminance_coverage", "coverage");

    private DailyTotals() {}

    /** Every field that the totals of this sensor can have. */
    public static List<Field> fields(SensorConfig sensor) {
        List<Field> fields = new ArrayList<>(List.of(LUX_HOURS));
        sensor.lightSource().ifPresent(source -> fields.add(SeriesBuilder.DLI));
        fields.addAll(List.of(
                new Field("minimum", Unit.LUX),
                new Field("maximum", Unit.LUX),
                new Field("coverage", Unit.RATIO),
                SeriesBuilder.LOWER_BOUND));
        sensor.lightSource().ifPresent(source -> fields.add(LightSource.PPFD_ERROR));
        return fields;
    }

    /** What the totals of a day call a column of a series. */
    public static String shortName(String column) {
        return SHORT_NAMES.getOrDefault(column, column);
    }

    /** The totals since local midnight. */
    static Values today(HistoryStore store, SensorConfig sensor) {
        String fields = sensor.lightSource().isPresent() ? "illuminance,lux_hours,dli" : "illuminance,lux_hours";
        Series days = store.series(sensor.id(), List.of("from=1ms", "step=1d", "fields=" + fields));
        Values values = Values.NONE;
        for (Series.Column column : days.columns()) {
            Field field =
                    new Field(shortName(column.field().name()), column.field().unit());
            values = values.with(column.values()
                    .get(0)
                    .map(value -> Values.NONE.with(field, value))
                    .orElse(Values.NONE));
        }
        return values.only(fields(sensor));
    }
}
