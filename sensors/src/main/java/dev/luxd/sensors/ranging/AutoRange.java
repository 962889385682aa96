package dev.luxd.sensors.ranging;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Values;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * Calculates the gains and the exposure that suit the light of the last frame. It adjusts the gains first, and changes
 * the exposure from its preferred value only when they are at their limit. It keeps no state.
 */
public final class AutoRange {
    /** Counts are kept below this share of full scale, so that the peaks of a fully modulated lamp do not clip. */
    private static final double MAX_SHARE = 0.4;

    /** A setting is kept as long as it would be chosen for light this many times brighter or dimmer. */
    private static final double HYSTERESIS = 1.8;

    /** If it leaves {@link #MIN_COUNTS}, the gain keeps the signal below this share of the converter's limit. */
    private static final double PULSE_SAFE_SHARE = PulseClippingCheck.SAFE_SHARE / HYSTERESIS;

    /** A coarse gain keeps the signal below this share of the converter's limit, so that one more frame can check it. */
    private static final double CHECKABLE_SHARE = 1 / PulseClippingCheck.MIN_SURE_RISE / HYSTERESIS;

    /** With fewer counts than this for each channel that shares a gain, resolution matters more than room for pulses. */
    private static final double MIN_COUNTS = 400;

    /** With this many counts, one count is 0.1 % and a longer exposure gains little. */
    private static final double ENOUGH_COUNTS = 1000;

    private final Description chip;
    private final Setting exposureSetting;
    private final List<Double> exposureSteps;
    private final List<GainGroup> groups;
    private final double maxCountRate;

    /** A group's brightest channel, in counts a second at a gain of 1; infinite if it is clipped. */
    private record GroupLevel(GainGroup group, double rate) {
        GroupLevel times(double factor) {
            return new GroupLevel(group, rate * factor);
        }

        /** The highest gain that gives at most these counts and is well within its linear range, or else the lowest. */
        double highestGain(double maxCounts, double exposure) {
            List<Double> gains = group.gains();
            return gains.stream()
                    .filter(gain -> counts(gain, exposure) <= maxCounts)
                    .filter(gain -> rate <= MAX_SHARE * group.linearLimit().applyAsDouble(gain))
                    .reduce(gains.get(0), Math::max);
        }

        /** The lowest gain that gives at least these counts, or else the highest. */
        double lowestGain(double minCounts, double exposure) {
            return group.gains().stream()
                    .filter(gain -> counts(gain, exposure) >= minCounts)
                    .reduce(group.highestGain(), Math::min);
        }

        double counts(double gain, double exposure) {
            return rate * gain * exposure;
        }
    }

    public AutoRange(Description chip) {
        this.chip = chip;
        this.exposureSetting = RangeSettings.find(chip, Field.EXPOSURE);
        this.exposureSteps = RangeSettings.steps(exposureSetting);
        this.groups = GainGroup.allOf(chip);
        this.maxCountRate = RangeSettings.maxCountRate(chip);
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
        ExposureCandidates exposures = ExposureCandidates.within(interval, chip, exposureSetting, exposureSteps);
        double exposure = withHysteresis(
                settings.amount(Field.EXPOSURE),
                exposures.ascending(),
                factor -> exposure(
                        exposures,
                        primary.stream().map(level -> level.times(factor)).toList()));
        Values next = settings.with(Field.EXPOSURE, exposure);
        for (GroupLevel level : levels) {
            GainGroup group = level.group();
            if (group.field().isPresent()) {
                Field field = group.field().get();
                // A coarse gain that is too low gives very few counts, so only one that is too high may stay.
                double maxFactor = group.isCoarse() ? 1 : HYSTERESIS;
                DoubleUnaryOperator solution = factor -> gain(level.times(Math.min(factor, maxFactor)), exposure);
                next = next.with(field, withHysteresis(settings.amount(field), group.gains(), solution));
            }
        }
        return next;
    }

    /**
     * The frame itself or, if its light is brighter than its gain measures truly, a saturated one. {@link #next} then
     * chooses a gain that suits.
     *
     * <p>Not API: public only for the server.
     */
    public Frame flagIfNonLinear(Frame frame) {
        return isNonLinear(frame) ? RangeSettings.asSaturated(chip, frame) : frame;
    }

    private boolean isNonLinear(Frame frame) {
        return groups.stream().anyMatch(group -> group.primary() && group.exceedsLinearLimit(frame));
    }

    /**
     * Keeps the current value if it is right for light within {@link #HYSTERESIS} of the measured level.
     *
     * @param solution the best value for the measured light times a factor. It falls as the factor rises, except that an
     *     exposure is longer just above the light at which a gain has to be given up
     */
    private static double withHysteresis(double current, List<Double> allowed, DoubleUnaryOperator solution) {
        double best = solution.applyAsDouble(1);
        double ifBrighter = solution.applyAsDouble(HYSTERESIS);
        double ifDimmer = solution.applyAsDouble(1 / HYSTERESIS);
        boolean nearlyRight = allowed.contains(current)
                && current >= Math.min(best, ifBrighter)
                && current <= Math.max(best, Math.max(ifBrighter, ifDimmer));
        return nearlyRight ? current : best;
    }

    private List<GroupLevel> levels(Frame frame) {
        double clipsAt = RangeSettings.clipsAt(chip, frame);
        // A chip can report saturation (of its analog stage) although its counts are below full scale.
        boolean saturatedBelowFullScale = frame.values().isOn(Field.SATURATED)
                && !isNonLinear(frame)
                && groups.stream().filter(GainGroup::primary).allMatch(group -> group.peak(frame) < clipsAt);
        List<GroupLevel> levels = new ArrayList<>();
        for (GainGroup group : groups) {
            boolean clipped = group.peak(frame) >= clipsAt || (saturatedBelowFullScale && group.primary());
            levels.add(new GroupLevel(
                    group, clipped ? Double.POSITIVE_INFINITY : group.peakRate(frame) / group.gain(frame)));
        }
        return levels;
    }

    private double exposure(ExposureCandidates exposures, List<GroupLevel> primary) {
        List<Double> times = exposures.ascending();
        int at = exposures.preferred();
        while (at > 0 && shouldShorten(primary, times.get(at), times.get(at - 1))) {
            at--;
        }
        while (at < times.size() - 1 && shouldLengthen(primary, times.get(at), times.get(at + 1))) {
            at++;
        }
        return times.get(at);
    }

    private boolean shouldShorten(List<GroupLevel> primary, double current, double shorter) {
        return reachableCounts(primary, current) > maxCounts(current) && givesHeadroom(shorter, current);
    }

    private boolean shouldLengthen(List<GroupLevel> primary, double current, double longer) {
        return reachableCounts(primary, current) < ENOUGH_COUNTS
                && reachableCounts(primary, longer) <= maxCounts(longer);
    }

    /** Whether the shorter exposure can measure brighter light. It cannot if full scale shrinks with the exposure. */
    private boolean givesHeadroom(double shorter, double longer) {
        return maxCounts(shorter) / shorter > 1.05 * maxCounts(longer) / longer;
    }

    /** The count of the brightest of these groups, at the highest gains that this exposure allows. */
    private double reachableCounts(List<GroupLevel> levels, double exposure) {
        return levels.stream()
                .mapToDouble(level -> level.counts(highestAllowedGain(level, exposure), exposure))
                .reduce(0, Math::max);
    }

    /** A gain that leaves room for the pulses of a dimmed lamp, unless that would give too few counts. */
    private double gain(GroupLevel level, double exposure) {
        double pulseSafe = highestGainBelow(PULSE_SAFE_SHARE, level, exposure);
        double wanted = Math.max(
                pulseSafe,
                level.lowestGain(MIN_COUNTS * level.group().channels().size(), exposure));
        return Math.min(wanted, highestAllowedGain(level, exposure));
    }

    private double highestAllowedGain(GroupLevel level, double exposure) {
        double gain = level.highestGain(maxCounts(exposure), exposure);
        if (!level.group().isCoarse()) {
            return gain;
        }
        double checkable = Math.min(gain, highestGainBelow(CHECKABLE_SHARE, level, exposure));
        if (checkable < level.group().highestGain()) {
            return checkable;
        }
        // A frame at the highest gain has no higher one to be checked against, so it must leave room for pulses.
        return highestGainBelow(PULSE_SAFE_SHARE, level, exposure);
    }

    /** The highest gain that keeps the signal below this share of the converter's limit. */
    private double highestGainBelow(double share, GroupLevel level, double exposure) {
        return level.highestGain(share * maxCountRate * exposure, exposure);
    }

    private double maxCounts(double exposure) {
        return MAX_SHARE * chip.fullScale().applyAsDouble(exposure);
    }
}
