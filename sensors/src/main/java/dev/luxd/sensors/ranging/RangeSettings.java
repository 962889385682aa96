package dev.luxd.sensors.ranging;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Values;
import java.util.List;
import java.util.stream.DoubleStream;

/** Reads what ranging needs from a chip's description, and applies it to frames. */
final class RangeSettings {
    /** Datasheets give full scale as a maximum, so a part may clip a little below it. */
    private static final double CLIPPED_SHARE = 0.98;

    private RangeSettings() {}

    /** The count from which a channel of this frame is treated as clipped. */
    static double clipsAt(Description chip, Frame frame) {
        return CLIPPED_SHARE * chip.fullScale().applyAsDouble(frame.values().amount(Field.EXPOSURE));
    }

    /** The frame without its readings, and flagged as saturated. */
    static Frame asSaturated(Description chip, Frame frame) {
        Values values = frame.values();
        List<Field> notReadings = values.entries().keySet().stream()
                .filter(field -> !chip.readings().contains(field) && !field.equals(Field.ILLUMINANCE))
                .toList();
        return new Frame(Values.NONE.with(Field.SATURATED, true).with(values.only(notReadings)), frame.raw());
    }

    static Setting find(Description chip, Field field) {
        return chip.settings().stream()
                .filter(setting -> setting.field().equals(field))
                .findAny()
                .orElseThrow(() -> new IllegalArgumentException("the chip has no setting " + field.name()));
    }

    /** Every value of a setting, in ascending order. */
    static List<Double> steps(Setting setting) {
        if (setting instanceof Setting.Steps steps) {
            return steps.steps();
        }
        if (setting instanceof Setting.Range range) {
            return DoubleStream.iterate(range.min(), at -> at < range.max() + range.step() / 2, at -> at + range.step())
                    .map(range::nearest)
                    .boxed()
                    .toList();
        }
        throw new IllegalArgumentException(setting.field().name() + " must be a number to be ranged");
    }

    /** The most counts a second that the converter can follow. The shortest exposure shows it: no counter overflows there. */
    static double maxCountRate(Description chip) {
        double shortest = steps(find(chip, Field.EXPOSURE)).get(0);
        return chip.fullScale().applyAsDouble(shortest) / shortest;
    }
}
