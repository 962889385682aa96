package dev.luxd.sensors.ranging;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import java.util.List;
import java.util.Optional;

/**
 * Channels that share a gain setting. Channels without one form a group with a fixed gain of 1.
 *
 * @param gains the values that the setting can take, ascending
 */
record GainGroup(Optional<Field> field, List<Double> gains, List<Description.Channel> channels) {
    static List<GainGroup> allOf(Description chip) {
        return chip.channels().stream()
                .map(Description.Channel::gain)
                .distinct()
                .map(field -> new GainGroup(
                        field,
                        field.map(gain -> RangeSettings.steps(RangeSettings.find(chip, gain)))
                                .orElse(List.of(1.0)),
                        chip.channels().stream()
                                .filter(channel -> channel.gain().equals(field))
                                .toList()))
                .toList();
    }

    /** Whether the primary reading needs one of these channels. */
    boolean primary() {
        return channels.stream().anyMatch(Description.Channel::primary);
    }

    double gain(Frame frame) {
        return field.map(frame.values()::amount).orElse(1.0);
    }

    /** The highest count in the group, but at least 1: a reading of 0 only means less than one count. */
    double peak(Frame frame) {
        return channels.stream()
                .mapToDouble(channel -> frame.raw().getOrDefault(channel.name(), 0.0))
                .reduce(1, Math::max);
    }

    /** The highest count for each second of the exposure. */
    double peakRate(Frame frame) {
        return peak(frame) / frame.values().amount(Field.EXPOSURE);
    }
}
