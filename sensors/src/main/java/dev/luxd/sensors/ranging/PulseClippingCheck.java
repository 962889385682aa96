package dev.luxd.sensors.ranging;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds frames in which pulsed light has clipped although the counts are below full scale.
 *
 * <p>A lamp that is dimmed by PWM is far brighter during its pulses than on average. If the chip clips there, its count
 * shows the lamp's duty and not its light, and so hardly changes with the gain. This class takes a second frame at another
 * gain to find that out. It keeps the last verdict, so use one instance for each sensor.
 *
 * <p>Not API: public only for the server.
 */
public final class PulseClippingCheck {
    /** Clipped pulses with a duty of 5 % or more give a mean signal above this share of the converter's limit. */
    static final double SAFE_SHARE = 0.04;

    /**
     * Pulses that fall into every step of an exposure make one step at most twice as bright as the mean. So counts that can
     * rise by this factor were not clipped in any step.
     */
    static final double MIN_SURE_RISE = 2;

    /** In seconds. Shorter exposures differ from each other by a lamp's ripple, so they cannot be compared. */
    private static final double MIN_EXPOSURE = 0.045;

    /** In seconds. At a higher gain and a longer exposure, a counter would overflow before the converter clips. */
    private static final double MAX_CHECK_EXPOSURE = 0.105;

    /** The second frame's gain differs by at least this factor, which is far more than a gain's tolerance. */
    private static final double MIN_GAIN_RATIO = 1.9;

    /** Counts that rise less than this at the higher gain were clipped, or nearly so. */
    private static final double MIN_RISE = 1.6;

    /** In seconds. A chip whose shortest exposure is longer than this cannot show single steps. */
    private static final double MAX_STEP = 0.005;

    private static final int STEP_SAMPLES = 24;
    private static final Duration STEP_SAMPLE_PAUSE = Duration.ofNanos(170_000);

    /** Frames that follow each other more quickly than this leave no time to check each. They reuse a recent verdict. */
    private static final Duration QUICK_SUCCESSION = Duration.ofMillis(450);

    private static final Duration VERDICT_LIFETIME = Duration.ofSeconds(5);

    /** A verdict is reused only if every count is within this share of those in the frame that was checked. */
    private static final double SAME_LIGHT = 0.02;

    private final Description chip;
    private final Timebase time;
    private final List<GainGroup> groups;
    private final double maxCountRate;
    private final double shortestExposure;
    private final double longestCheckExposure;
    private @Nullable Verdict last;
    private long lastFrameNanos;

    private enum Finding {
        LINEAR,
        /** The light is either steady or clipped in some steps, and the chip cannot show which. */
        DOUBTFUL,
        CLIPPED
    }

    private record Verdict(Frame frame, Finding finding, long nanos) {}

    public PulseClippingCheck(Description chip, Timebase time) {
        this.chip = chip;
        this.time = time;
        this.groups = GainGroup.allOf(chip).stream()
                .filter(group -> group.primary() && group.field().isPresent())
                .filter(group -> chip.traits().hasConverterLimit())
                .toList();
        this.maxCountRate = RangeSettings.maxCountRate(chip);
        List<Double> exposures = RangeSettings.steps(RangeSettings.find(chip, Field.EXPOSURE));
        this.shortestExposure = exposures.get(0);
        this.longestCheckExposure = exposures.stream()
                .filter(exposure -> exposure <= MAX_CHECK_EXPOSURE)
                .reduce(shortestExposure, Math::max);
    }

    /**
     * The frame to report and to range by: the given one or, if it is clipped, a saturated one. This may take further
     * frames, after which the sensor has its settings again.
     *
     * @param settings those that the frame was taken with
     * @param ranging whether the gain is free, so that a frame at a lower one may be reported instead
     * @return empty if the waiter cancelled the check
     */
    public Optional<Frame> check(Frame frame, Sensor sensor, Values settings, boolean ranging, Waiter waiter) {
        boolean inQuickSuccession = time.nanos() - lastFrameNanos < QUICK_SUCCESSION.toNanos();
        lastFrameNanos = time.nanos();
        List<GainGroup> suspects = suspects(frame);
        if (suspects.isEmpty()) {
            return Optional.of(frame);
        }
        Optional<Finding> known = inQuickSuccession ? earlierVerdict(frame) : Optional.empty();
        if (known.isPresent()) {
            return frameFor(known.get(), frame, sensor, settings, ranging, waiter);
        }
        sensor.configure(checkSettings(suspects, settings));
        Optional<Frame> second = sensor.measure(waiter);
        Optional<Finding> finding = second.flatMap(check -> compare(frame, check, suspects, sensor, settings, waiter));
        sensor.configure(settings);
        if (finding.isEmpty()) {
            return Optional.empty();
        }
        last = new Verdict(frame, finding.get(), time.nanos());
        if (finding.get() != Finding.LINEAR) {
            return frameFor(finding.get(), frame, sensor, settings, ranging, waiter);
        }
        // At the highest gain a small loss cannot be told from the gain's tolerance, so the lower gain is safer.
        boolean secondIsSafer =
                suspects.stream().allMatch(group -> group.gain(second.orElseThrow()) < group.gain(frame));
        return ranging && secondIsSafer ? second : Optional.of(frame);
    }

    /**
     * With coarse gains, ranging would return to a gain that clips after every flagged frame. So a frame at the next lower
     * gain is reported in place of the flag.
     */
    private Optional<Frame> frameFor(
            Finding finding, Frame frame, Sensor sensor, Values settings, boolean ranging, Waiter waiter) {
        Frame fallback = finding == Finding.CLIPPED ? RangeSettings.asSaturated(chip, frame) : frame;
        Values lowered = settings;
        for (GainGroup group : groups) {
            if (ranging && group.isCoarse()) {
                lowered = lowered.with(group.field().orElseThrow(), lowerGain(group, group.gain(frame)));
            }
        }
        if (finding == Finding.LINEAR || lowered.equals(settings)) {
            return Optional.of(fallback);
        }
        sensor.configure(lowered);
        Optional<Frame> retaken = sensor.measure(waiter);
        sensor.configure(settings);
        return retaken.map(
                lower -> finding == Finding.DOUBTFUL || suspects(lower).isEmpty() ? lower : fallback);
    }

    private List<GainGroup> suspects(Frame frame) {
        boolean checkable =
                !frame.values().isOn(Field.SATURATED) && frame.values().amount(Field.EXPOSURE) >= MIN_EXPOSURE;
        return checkable
                ? groups.stream()
                        .filter(group -> group.peakRate(frame) > SAFE_SHARE * maxCountRate)
                        .toList()
                : List.of();
    }

    private Optional<Finding> earlierVerdict(Frame frame) {
        return Optional.ofNullable(last)
                .filter(verdict -> time.nanos() - verdict.nanos() < VERDICT_LIFETIME.toNanos())
                .filter(verdict -> groups.stream().allMatch(group -> isSameLight(group, verdict.frame(), frame)))
                .map(Verdict::finding);
    }

    private static boolean isSameLight(GainGroup group, Frame earlier, Frame now) {
        return group.gain(earlier) == group.gain(now)
                && group.channels().stream().map(Description.Channel::name).allMatch(name -> {
                    double before = earlier.raw().getOrDefault(name, 0.0);
                    return Math.abs(now.raw().getOrDefault(name, 0.0) - before) <= SAME_LIGHT * before;
                });
    }

    private Values checkSettings(List<GainGroup> suspects, Values settings) {
        Values checkSettings = settings;
        for (GainGroup group : suspects) {
            Field field = group.field().orElseThrow();
            double gain = checkGain(group, settings.amount(field));
            checkSettings = checkSettings.with(field, gain);
            if (gain > settings.amount(field)) {
                checkSettings = checkSettings.with(
                        Field.EXPOSURE, Math.min(settings.amount(Field.EXPOSURE), longestCheckExposure));
            }
        }
        return checkSettings;
    }

    private Optional<Finding> compare(
            Frame frame, Frame check, List<GainGroup> suspects, Sensor sensor, Values settings, Waiter waiter) {
        List<GainGroup> nonLinear = suspects.stream()
                .filter(group -> !followsGain(group, frame, check))
                .toList();
        if (nonLinear.isEmpty()) {
            return Optional.of(Finding.LINEAR);
        }
        if (nonLinear.stream().anyMatch(group -> isPlainlyClipped(group, frame, check))) {
            return Optional.of(Finding.CLIPPED);
        }
        if (shortestExposure > MAX_STEP) {
            boolean sure = nonLinear.stream().allMatch(group -> rise(group, frame, check) >= MIN_SURE_RISE);
            return Optional.of(sure ? Finding.LINEAR : Finding.DOUBTFUL);
        }
        return anyStepClips(nonLinear, sensor, settings, waiter).map(clips -> clips ? Finding.CLIPPED : Finding.LINEAR);
    }

    /**
     * Decides the cases in which only the second frame may have clipped. If the chip clips in each step, the first frame may
     * have too, and then some exposures of a single step reach full scale.
     */
    private Optional<Boolean> anyStepClips(List<GainGroup> suspects, Sensor sensor, Values settings, Waiter waiter) {
        sensor.configure(settings.with(Field.EXPOSURE, shortestExposure));
        for (int i = 0; i < STEP_SAMPLES; i++) {
            // Growing pauses keep the samples from meeting the same phase of the pulses each time.
            Optional<Frame> step =
                    waiter.pause(STEP_SAMPLE_PAUSE.multipliedBy(i)) ? sensor.measure(waiter) : Optional.empty();
            if (step.isEmpty()) {
                return Optional.empty();
            }
            if (suspects.stream().anyMatch(group -> isAtFullScale(group, step.get()))) {
                return Optional.of(true);
            }
        }
        return Optional.of(false);
    }

    /** A higher gain if there is one: clipping then makes a large difference, where at a lower gain it may make a small one. */
    private static double checkGain(GainGroup group, double gain) {
        return group.gains().stream()
                .filter(higher -> higher >= gain * MIN_GAIN_RATIO)
                .findFirst()
                .orElseGet(() -> lowerGain(group, gain));
    }

    /** The highest gain that is clearly lower than this one, or else the lowest. */
    private static double lowerGain(GainGroup group, double gain) {
        return group.gains().stream()
                .filter(lower -> lower <= gain / MIN_GAIN_RATIO)
                .reduce(group.gains().get(0), Math::max);
    }

    /**
     * Whether the frame at the higher gain reaches what the other predicts, within the tolerance of the gains. Raw counts that
     * agree will do too, so that a wrong factory calibration cannot get steady light flagged.
     */
    private boolean followsGain(GainGroup group, Frame frame, Frame check) {
        double gainRatio = group.gain(check) / group.gain(frame);
        return DoubleStream.of(rise(group, frame, check), group.peakRate(check) / group.peakRate(frame))
                .map(rise -> gainRatio > 1 ? rise / gainRatio : gainRatio / rise)
                .anyMatch(agreement -> agreement >= 1 - chip.traits().gainTolerance());
    }

    /** Steady light also rises little if it reaches full scale at the higher gain. Clipped pulses stay below full scale. */
    private boolean isPlainlyClipped(GainGroup group, Frame frame, Frame check) {
        return rise(group, frame, check) < MIN_RISE && !isAtFullScale(group, check);
    }

    /** By calibrated counts where both frames have them, because a chip's factory calibration can differ from gain to gain. */
    private static double rise(GainGroup group, Frame frame, Frame check) {
        OptionalDouble before = group.calibratedPeakRate(frame);
        OptionalDouble after = group.calibratedPeakRate(check);
        return before.isPresent() && after.isPresent()
                ? after.getAsDouble() / before.getAsDouble()
                : group.peakRate(check) / group.peakRate(frame);
    }

    private boolean isAtFullScale(GainGroup group, Frame frame) {
        return group.peak(frame) >= RangeSettings.clipsAt(chip, frame);
    }
}
