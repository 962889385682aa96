package dev.luxd.sensors.ranging;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Values;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Channels that share a gain setting. Channels without one form a group with a fixed gain of 1.
 *
 * @param gains the values that the setting can take, ascending
 * @param linearLimit for a gain, the brightest light that it measures truly, in counts a second at a gain of 1
 */
record GainGroup(
        Optional<Field> field,
        List<Double> gains,
        List<Description.Channel> channels,
        DoubleUnaryOperator linearLimit) {
    private static final double COARSE_RATIO = 10;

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
                                .toList(),
                        chip.traits().linearLimit()))
                .toList();
    }

    /** Whether the primary reading needs one of these channels. */
    boolean primary() {
        return channels.stream().anyMatch(Description.Channel::primary);
    }

    /**
     * Whether the gains are so far apart that ranging often has to use one which leaves no room for a dimmed lamp's pulses,
     * because the next lower one would give few counts.
     */
    boolean isCoarse() {
        return gains.size() > 1
                && IntStream.range(1, gains.size()).allMatch(i -> gains.get(i) >= COARSE_RATIO * gains.get(i - 1));
    }

    double highestGain() {
        return gains.get(gains.size() - 1);
    }

    /** Whether the frame's light is brighter than its gain measures truly. */
    boolean exceedsLinearLimit(Frame frame) {
        return peakRate(frame) / gain(frame) > linearLimit.applyAsDouble(gain(frame));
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

    /** As {@link #peakRate}, from the calibrated counts; empty if the frame lacks one because it is clipped. */
    OptionalDouble calibratedPeakRate(Frame frame) {
        Values values = frame.values();
        List<Field> counts =
                channels.stream().map(channel -> Field.counts(channel.name())).toList();
        if (!values.entries().keySet().containsAll(counts)) {
            return OptionalDouble.empty();
        }
        return OptionalDouble.of(
                counts.stream().mapToDouble(values::amount).reduce(1, Math::max) / values.amount(Field.EXPOSURE));
    }

    /** The highest count for each second of the exposure. */
    double peakRate(Frame frame) {
        return peak(frame) / frame.values().amount(Field.EXPOSURE);
    }
}
