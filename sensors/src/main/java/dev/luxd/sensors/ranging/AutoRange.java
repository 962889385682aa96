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
 * Calculates the gains and the exposure that suit the light of the last frame. It adjusts the gains first, and changes
 * the exposure from its preferred value only when they are at their limit. It keeps no state.
 */
public final class AutoRange {
    /** Counts are kept below this share of full scale, so that the peaks of a fully modulated lamp do not clip. */
    private static final double TARGET_SHARE = 0.4;

    /** A setting is kept as long as it would be chosen for light this many times brighter or dimmer. */
    private static final double HYSTERESIS = 1.8;

    /** A count at or above this share of full scale is treated as clipped. */
    private static final double CLIPPED_SHARE = 0.98;

    /** With this many counts, one count is 0.1 % and a longer exposure gains little. */
    private static final double ENOUGH_COUNTS = 1000;

    private final Description chip;
    private final Setting exposureSetting;
    private final List<Double> exposureSteps;
    private final List<GainGroup> groups;

    /** Channels that share a gain setting. Channels without a gain setting form a group with a fixed gain of 1. */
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
     * @param settings the current settings; fields other than the gains and the exposure are returned unchanged
     * @param interval the time from frame to frame, which limits the exposure; zero if frames follow each other without
     *     a pause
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

    /**
     * Keeps the current value if it is right for light within {@link #HYSTERESIS} of the measured level.
     *
     * @param solution the best value for the measured light times a factor; it falls as the factor rises
     */
    private static double withHysteresis(double current, List<Double> allowed, DoubleUnaryOperator solution) {
        boolean nearlyRight = allowed.contains(current)
                && current >= solution.applyAsDouble(HYSTERESIS)
                && current <= solution.applyAsDouble(1 / HYSTERESIS);
        return nearlyRight ? current : solution.applyAsDouble(1);
    }

    private List<GroupLevel> levels(Frame frame) {
        double exposure = frame.values().amount(Field.EXPOSURE);
        double clipsAt = CLIPPED_SHARE * chip.fullScale().applyAsDouble(exposure);
        // A chip can report saturation (of its analog stage) although its counts are below full scale.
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

    /** The highest count in the group, but at least 1: a reading of 0 only means less than one count. */
    private static double peak(GainGroup group, Frame frame) {
        return group.channels().stream()
                .mapToDouble(channel -> frame.raw().getOrDefault(channel.name(), 0.0))
                .reduce(1, Math::max);
    }

    private double exposure(ExposureCandidates exposures, List<GroupLevel> primary, double lightFactor) {
        List<Double> times = exposures.ascending();
        int at = exposures.preferred();
        while (at > 0 && shouldShorten(primary, lightFactor, times.get(at), times.get(at - 1))) {
            at--;
        }
        while (at < times.size() - 1 && shouldLengthen(primary, lightFactor, times.get(at), times.get(at + 1))) {
            at++;
        }
        return times.get(at);
    }

    private boolean shouldShorten(List<GroupLevel> primary, double lightFactor, double current, double shorter) {
        return counts(primary, lightFactor, current) > targetCounts(current) && givesHeadroom(shorter, current);
    }

    private boolean shouldLengthen(List<GroupLevel> primary, double lightFactor, double current, double longer) {
        return counts(primary, lightFactor, current) < ENOUGH_COUNTS
                && counts(primary, lightFactor, longer) <= targetCounts(longer);
    }

    /** Whether the shorter exposure can measure brighter light. It cannot if full scale shrinks with the exposure. */
    private boolean givesHeadroom(double shorter, double longer) {
        return targetCounts(shorter) / shorter > 1.05 * targetCounts(longer) / longer;
    }

    /** The count of the brightest of these groups, with the gains that this exposure would get. */
    private double counts(List<GroupLevel> levels, double lightFactor, double exposure) {
        return levels.stream()
                .mapToDouble(level -> level.rate() * lightFactor * gain(level, lightFactor, exposure) * exposure)
                .reduce(0, Math::max);
    }

    /** The highest gain that keeps the count within the target, or else the lowest. */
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

    /** Every value of a setting, in ascending order. */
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
