package dev.luxd.server.sampling;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The levels and colours that a run of frames has shown. It is a range because slow flicker makes frames differ. */
final class LightRange {
    /** A clear change of level is this factor: more than a change of gain and ten seconds of daylight's drift make. */
    private static final double LEVEL_FACTOR = 1.2;

    /** In lux. Smaller changes are noise in the dark. */
    private static final double LEVEL_MARGIN = 0.5;

    /** A clear change of x or y: about that from 2700 K to 3000 K. */
    private static final double COLOUR_MARGIN = 0.02;

    private static final List<Field> COLOUR = List.of(Field.X, Field.Y);

    private final Map<Field, DoubleSummaryStatistics> seen = new HashMap<>();
    private boolean saturated;

    LightRange(Values first) {
        add(first);
    }

    void add(Values frame) {
        saturated |= frame.isOn(Field.SATURATED);
        for (Field field : List.of(Field.ILLUMINANCE, Field.X, Field.Y)) {
            if (frame.get(field).isPresent()) {
                seen.computeIfAbsent(field, absent -> new DoubleSummaryStatistics())
                        .accept(frame.amount(field));
            }
        }
    }

    /** Whether the frame clearly shows other light. */
    boolean excludes(Values frame) {
        if (frame.isOn(Field.SATURATED)) {
            return !saturated;
        }
        boolean firstLevel = frame.get(Field.ILLUMINANCE).isPresent() && !seen.containsKey(Field.ILLUMINANCE);
        boolean otherLevel = firstLevel || isOutside(frame, Field.ILLUMINANCE, LEVEL_FACTOR, LEVEL_MARGIN);
        return otherLevel || COLOUR.stream().anyMatch(field -> isOutside(frame, field, 1, COLOUR_MARGIN));
    }

    private boolean isOutside(Values frame, Field field, double factor, double margin) {
        DoubleSummaryStatistics range = seen.get(field);
        if (range == null || frame.get(field).isEmpty()) {
            return false;
        }
        double amount = frame.amount(field);
        return amount > range.getMax() * factor + margin || amount < range.getMin() / factor - margin;
    }
}
