package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.flicker.BurstAnalyser;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.sensors.flicker.UnknownReason;
import dev.luxd.sensors.vd6283.ShotTaker.Shot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Takes the short exposures (shots) for {@link BurstAnalyser} over I2C, as many per call as the budget allows. */
final class BurstCapture {
    static final double EXPOSURE = ChipUnits.seconds(ChipUnits.EXPOSURE_STEP);

    /** The least light, in counts a second at a gain of 1. It gives shots of 25 counts, with 1 % of noise. */
    static final double MIN_RATE = 25 / Gain.X66_67.factor() / EXPOSURE;

    private static final int PROBE_SHOTS = 8;
    private static final int TARGET_SHOTS = 128;
    private static final int MIN_SHOTS = 56;
    private static final int MAX_SHOTS = 256;

    /** Random pauses of up to a period of mains ripple keep any frequency from aliasing. */
    private static final Duration MAX_PAUSE = Duration.ofMillis(8);

    /** With this much idle time left, the next shot will fit however late this one ends. */
    private static final Duration AMPLE_TIME = Duration.ofMillis(100);

    /** A shot is dropped if its start took this much longer than a prompt one, since its time is then uncertain. */
    private static final long MAX_START_DELAY_NANOS = 140_000;

    /** Even on a busy board, one start in this many is taken to be prompt. */
    private static final int PROMPT_START_ONE_IN = 6;

    private static final double FULL_SCALE = ChipUnits.ceiling(EXPOSURE) / ChipUnits.ONE_COUNT;

    /** The probes may have missed the crest, so their highest is aimed at this share of full scale. */
    private static final double TARGET_SHARE = 0.4;

    /** Above this share of full scale, pulses that are shorter than a shot may clip and look shallower than they are. */
    private static final double MAX_VARYING_SHARE = 0.7;

    /** Above this share of full scale, such pulses may not show at all. */
    private static final double MAX_STEADY_SHARE = 0.9;

    private final ShotTaker taker;
    private final FrameLevels frames;
    private final SplittableRandom random;
    private final BooleanSupplier hurried;
    private final List<Shot> shots = new ArrayList<>();
    private Channel channel = Channel.CLEAR;
    private Gain gain = Gain.X0_71;
    private boolean probing = true;
    private boolean tooBright;

    /** @param hurried whether to stop at the least number of shots, which gives a larger error and fewer verdicts */
    BurstCapture(ShotTaker taker, FrameLevels frames, SplittableRandom random, BooleanSupplier hurried) {
        this.taker = taker;
        this.frames = frames;
        this.random = random;
        this.hurried = hurried;
    }

    /** Continues the burst, and returns true once it is complete. */
    boolean advance(IdleBudget budget) {
        boolean paused = false;
        while (!isComplete()) {
            if (!paused && !pauseBeforeShot(budget)) {
                return false;
            }
            // The chip holds its reading, so the next pause can pass before it is fetched. That saves a wake-up a shot.
            boolean roomForNext = budget.fits(AMPLE_TIME);
            long pause = roomForNext ? random.nextLong(MAX_PAUSE.toNanos()) : 0;
            Optional<Shot> shot = taker.take(Set.of(channel), gain, wait -> budget.pause(wait.plusNanos(pause)));
            shot.ifPresent(this::add);
            paused = roomForNext && shot.isPresent();
        }
        return true;
    }

    /** Near the end of the idle time the random pause is shortened, so that one more shot fits. */
    private boolean pauseBeforeShot(IdleBudget budget) {
        long room = budget.upTo(MAX_PAUSE.plus(ShotTaker.SHOT_DURATION))
                .minus(ShotTaker.SHOT_DURATION)
                .toNanos();
        return room > 0 && budget.pause(Duration.ofNanos(random.nextLong(room)));
    }

    /** A measurement of the noise in shots like those of this burst. */
    ReadNoiseCapture noiseCapture() {
        return new ReadNoiseCapture(taker, channel, gain);
    }

    /** What the shots so far show, given their RMS noise in counts. */
    Flicker result(double noise) {
        if (tooBright) {
            return unknown(UnknownReason.SATURATED, false);
        }
        if (isDark()) {
            return unknown(UnknownReason.DARK, false);
        }
        if (shots.size() < MIN_SHOTS) {
            return unknown(UnknownReason.BUSY, false);
        }
        List<Shot> timed = wellTimed();
        if (timed.size() >= MIN_SHOTS) {
            return checked(analyse(timed, noise));
        }
        // Steady light looks the same whenever it is sampled.
        Flicker untimed = analyse(shots, noise);
        return untimed.detected() ? unknown(UnknownReason.BUSY, true) : checked(untimed);
    }

    static Flicker unknown(UnknownReason reason, boolean varied) {
        return BurstAnalyser.inconclusive(reason, EXPOSURE, varied);
    }

    private Flicker analyse(List<Shot> chosen, double noise) {
        long first = chosen.get(0).nanos();
        double[] times = chosen.stream()
                .mapToDouble(shot -> (shot.nanos() - first) / 1e9)
                .toArray();
        double[] levels = chosen.stream().mapToDouble(this::counts).toArray();
        boolean wentDark = Arrays.stream(levels).allMatch(level -> level == 0);
        return wentDark ? unknown(UnknownReason.CHANGING, true) : BurstAnalyser.analyse(times, levels, EXPOSURE, noise);
    }

    /** Withholds a favourable verdict where the shots may have missed part of the flicker. */
    private Flicker checked(Flicker found) {
        if (found.risk() == Risk.HIGH || found.risk() == Risk.UNKNOWN) {
            return found;
        }
        if (crestShare() > (found.detected() ? MAX_VARYING_SHARE : MAX_STEADY_SHARE)) {
            return unknown(UnknownReason.SATURATED, found.detected());
        }
        // Pulses that keep step with the frames can fall into them every time, and never into a shot.
        return frames.differFrom(channel, meanRate()) ? unknown(UnknownReason.ALIASED, true) : found;
    }

    private boolean isComplete() {
        int wanted = hurried.getAsBoolean() ? MIN_SHOTS : TARGET_SHOTS;
        boolean enough = shots.size() >= wanted && wellTimed().size() >= wanted;
        boolean hopeless = tooBright || (shots.size() == MIN_SHOTS && isDark());
        return enough || hopeless || shots.size() >= MAX_SHOTS;
    }

    private boolean isDark() {
        return shots.size() >= MIN_SHOTS && gain == Gain.X66_67 && meanRate() < MIN_RATE;
    }

    private void add(Shot shot) {
        boolean leastSensitive = channel == Channel.GREEN && gain == Gain.X0_71;
        boolean needsHeadroom = share(shot) > MAX_VARYING_SHARE && !leastSensitive;
        if (shot.reading().clipped(channel) || needsHeadroom) {
            reduceSensitivity();
            return;
        }
        shots.add(shot);
        if (probing && shots.size() == PROBE_SHOTS) {
            if (channel == Channel.CLEAR && crestShare() > TARGET_SHARE) {
                reduceSensitivity();
            } else {
                // One count is added because the chip reports less than one count as 0.
                restartWith(Gain.nearest(gain.factor() * TARGET_SHARE / (crestShare() + 1 / FULL_SCALE)));
            }
        }
    }

    /** Lowers the gain, or at the lowest gain probes green, which clips at four times as much light. */
    private void reduceSensitivity() {
        if (gain != Gain.X0_71) {
            restartWith(Gain.nearest(gain.factor() / 4));
        } else if (channel == Channel.CLEAR) {
            channel = Channel.GREEN;
            probing = true;
            shots.clear();
        } else {
            tooBright = true;
        }
    }

    private void restartWith(Gain newGain) {
        gain = newGain;
        probing = false;
        shots.clear();
        frames.restartMean();
    }

    private List<Shot> wellTimed() {
        long prompt = shots.stream()
                .mapToLong(Shot::startDuration)
                .sorted()
                .skip(shots.size() / PROMPT_START_ONE_IN)
                .findFirst()
                .orElse(0);
        return shots.stream()
                .filter(shot -> shot.startDuration() <= prompt + MAX_START_DELAY_NANOS)
                .toList();
    }

    private double counts(Shot shot) {
        return shot.reading().count(channel).value();
    }

    private double share(Shot shot) {
        return shot.reading().count(channel).raw() / ChipUnits.ceiling(EXPOSURE);
    }

    /** The highest shot, as a share of full scale. */
    private double crestShare() {
        return shots.stream().mapToDouble(this::share).max().orElse(0);
    }

    /** In counts a second at a gain of 1. */
    private double meanRate() {
        return shots.stream().mapToDouble(this::counts).average().orElse(0) / gain.factor() / EXPOSURE;
    }
}
