package dev.luxd.sensors.ranging;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Description.Channel;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Values;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * Solves for the gains and the exposure that suit the light of the last frame. Gain goes first; the exposure leaves
 * its usual value only when the gains have run out. It keeps no state.
 */
public final class AutoRange {
    /** The share of full scale to aim below. The peaks of a fully modulated lamp still fit. */
    private static final double TARGET_SHARE = 0.4;

    /** A setting stays while it would be chosen for light this many times brighter or dimmer. */
    private static final double HYSTERESIS = 1.8;

    /** The share of full scale from which a count says only that there is too much light. */
    private static final double CLIPPED_SHARE = 0.98;

    /** With this many counts, one count is 0.1 % and a longer exposure gains little. */
    private static final double ENOUGH_COUNTS = 1000;

    private final Description chip;
    private final Setting exposureSetting;
    private final List<Double> exposureSteps;
    private final List<GainGroup> groups;

    /** Channels that have one gain. Those with no gain setting have the one gain 1. */
    private record GainGroup(Optional<Field> field, List<Double> gains, List<Channel> channels) {
        boolean primary() {
            return channels.stream().anyMatch(Channel::primary);
        }
    }

    /** A group's brightest channel, in counts a second at a gain of 1; infinite if it is clipped. */
    private record GroupLevel(GainGroup group, double rate) {}

    public AutoRange(Description chip) {
        this.chip = chip;
        this.exposureSetting = setting(chip, Field.EXPOSURE);
        this.exposureSteps = steps(exposureSetting);
        this.groups = chip.channels().stream()
                .map(Channel::gain)
                .distinct()
                .map(field -> new GainGroup(
                        field,
                        field.map(gain -> steps(setting(chip, gain))).orElse(List.of(1.0)),
                        chip.channels().stream()
                                .filter(channel -> channel.gain().equals(field))
                                .toList()))
                .toList();
    }

    /**
     * The settings for the next frame.
     *
     * @param settings those in force; fields other than the gains and the exposure pass through
     * @param interval the time from frame to frame, which the exposure keeps to; zero for back to back
     * @return equal to {@code settings} when nothing should change
     */
    public Values next(Values settings, Frame frame, Duration interval) {
        List<GroupLevel> levels = levels(frame);
        List<GroupLevel> primary =
                levels.stream().filter(level -> level.group().primary()).toList();
        ExposureCandidates exposures =
                ExposureCandidates.within(interval, chip.overhead(), exposureSetting, exposureSteps);
        double exposure = withHysteresis(
                settings.amount(Field.EXPOSURE),
                exposures.ascending(),
                lightFactor -> exposure(exposures, primary, lightFactor));
        Values next = settings.with(Field.EXPOSURE, exposure);
        for (GroupLevel level : levels) {
            GainGroup group = level.group();
            if (group.field().isPresent()) {
                Field field = group.field().get();
                next = next.with(
                        field,
                        withHysteresis(
                                settings.amount(field),
                                group.gains(),
                                lightFactor -> gain(level, lightFactor, exposure)));
            }
        }
        return next;
    }

    /** Keeps a value that is nearly right. The solution takes a factor on the light, and falls as that rises. */
    private static double withHysteresis(double current, List<Double> allowed, DoubleUnaryOperator solution) {
        boolean nearlyRight = allowed.contains(current)
                && current >= solution.applyAsDouble(HYSTERESIS)
                && current <= solution.applyAsDouble(1 / HYSTERESIS);
        return nearlyRight ? current : solution.applyAsDouble(1);
    }

    private List<GroupLevel> levels(Frame frame) {
        double exposure = frame.values().amount(Field.EXPOSURE);
        double clipsAt = CLIPPED_SHARE * chip.fullScale().applyAsDouble(exposure);
        // A chip may know of saturation that its counts do not show.
        boolean saturatedBelowFullScale = frame.values().isOn(Field.SATURATED)
                && groups.stream().filter(GainGroup::primary).allMatch(group -> peak(group, frame) < clipsAt);
        List<GroupLevel> levels = new ArrayList<>();
        for (GainGroup group : groups) {
            double gain = group.field().map(frame.values()::amount).orElse(1.0);
            double peak = peak(group, frame);
            boolean clipped = peak >= clipsAt || (saturatedBelowFullScale && group.primary());
            levels.add(new GroupLevel(group, clipped ? Double.POSITIVE_INFINITY : peak / gain / exposure));
        }
        return levels;
    }

    /** At least one count, since a reading of 0 says only that there is less. */
    private static double peak(GainGroup group, Frame frame) {
        return group.channels().stream()
                .mapToDouble(channel -> frame.raw().getOrDefault(channel.name(), 0.0))
                .reduce(1, Math::max);
    }

    private double exposure(ExposureCandidates exposures, List<GroupLevel> primary, double lightFactor) {
        List<Double> times = exposures.ascending();
        int at = exposures.preferred();
        while (at > 0
                && counts(primary, lightFactor, times.get(at)) > targetCounts(times.get(at))
                && givesHeadroom(times.get(at - 1), times.get(at))) {
            at--;
        }
        while (at < times.size() - 1
                && counts(primary, lightFactor, times.get(at)) < ENOUGH_COUNTS
                && counts(primary, lightFactor, times.get(at + 1)) <= targetCounts(times.get(at + 1))) {
            at++;
        }
        return times.get(at);
    }

    /** Where full scale shrinks with the exposure, a shorter one clips in the same light. */
    private boolean givesHeadroom(double shorter, double longer) {
        return targetCounts(shorter) / shorter > 1.05 * targetCounts(longer) / longer;
    }

    /** The count of the brightest of these lights, with the gains that this exposure would get. */
    private double counts(List<GroupLevel> levels, double lightFactor, double exposure) {
        return levels.stream()
                .mapToDouble(level -> level.rate() * lightFactor * gain(level, lightFactor, exposure) * exposure)
                .reduce(0, Math::max);
    }

    /** The highest gain that keeps to the target, or else the lowest. */
    private double gain(GroupLevel level, double lightFactor, double exposure) {
        double maxGain = targetCounts(exposure) / (level.rate() * lightFactor * exposure);
        List<Double> gains = level.group().gains();
        return gains.stream().filter(gain -> gain <= maxGain).reduce(gains.get(0), Math::max);
    }

    private double targetCounts(double exposure) {
        return TARGET_SHARE * chip.fullScale().applyAsDouble(exposure);
    }

    private static Setting setting(Description chip, Field field) {
        return chip.settings().stream()
                .filter(setting -> setting.field().equals(field))
                .findAny()
                .orElseThrow(() -> new IllegalArgumentException("the chip has no setting " + field.name()));
    }

    /** Every value of a setting, rising. */
    private static List<Double> steps(Setting setting) {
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
}
