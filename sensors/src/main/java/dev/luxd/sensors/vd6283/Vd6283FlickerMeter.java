package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.UnknownReason;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Measures flicker between frames, and leaves the driver stopped with its settings restored. */
final class Vd6283FlickerMeter {
    private static final Duration MIN_IDLE = Duration.ofMillis(32);

    /**
     * The exposure may be at most this many times the idle time. Otherwise a burst would be spread over so many frames
     * that the mains frequency drifts during it.
     */
    private static final int MAX_EXPOSURE_TO_IDLE = 5;

    /** Measuring in one piece delays frames, so it is done only after every gap has been too short for this long. */
    private static final Duration WAIT_FOR_GAP = Duration.ofSeconds(1);

    /** It is also done if, after this long, the gaps have added up to less than {@link #MIN_GAPS_BY_THEN}. */
    private static final Duration PROGRESS_CHECK = Duration.ofSeconds(7);

    private static final Duration MIN_GAPS_BY_THEN = Duration.ofMillis(1600);

    /** An urgent measurement keeps to the gaps for this long, which is enough at a frame a second. */
    private static final Duration URGENT_PATIENCE = Duration.ofMillis(2500);

    /** After this long, which only a busy board needs, an urgent measurement makes do with fewer shots. */
    private static final Duration URGENT_LIMIT = Duration.ofMillis(3300);

    /** An older frame does not show that it is still dark. */
    private static final Duration MAX_FRAME_AGE = Duration.ofSeconds(1);

    /** The time reserved in each gap between frames for restoring the settings. */
    private static final Duration RESTORE_DURATION = Duration.ofMillis(2);

    /** The time limits of the burst and of the whole measurement. Both count from the start of the first attempt. */
    private static final Duration BURST_LIMIT = Duration.ofMillis(11_500);

    private static final Duration TIME_LIMIT = Duration.ofSeconds(13);

    /** A measurement that has not been advanced for this long begins again. */
    private static final Duration MAX_PAUSE = Duration.ofSeconds(8);

    private static final int MAX_ATTEMPTS = 3;

    private final Vd6283 driver;
    private final Wiring wiring;
    private final Timebase time;
    private final SplittableRandom random = new SplittableRandom(6283);
    private final FrameLevels frames = new FrameLevels();
    private @Nullable FlickerAttempt attempt;
    private int attempts;
    private long beganNanos;
    private long lastGapNanos;
    private long lastFrameNanos;
    private Duration gapsSoFar = Duration.ZERO;
    private boolean measuringInGaps;
    private boolean urgent;

    Vd6283FlickerMeter(Vd6283 driver, Wiring wiring, Timebase time) {
        this.driver = driver;
        this.wiring = wiring;
        this.time = time;
    }

    void noteFrame(Reading frame) {
        frames.add(frame);
        lastFrameNanos = time.nanos();
    }

    /** As {@link dev.luxd.sensors.chip.Sensor#restartFlicker}. */
    void restart() {
        if (attempt != null) {
            beginAttempt();
        }
    }

    /** As {@link dev.luxd.sensors.chip.Sensor#beginUrgentFlicker}. */
    void beginUrgent() {
        frames.forgetDarkness();
        beginMeasurement();
        urgent = true;
    }

    /** As {@link dev.luxd.sensors.chip.Sensor#flicker}. */
    Optional<Flicker> measure(Duration idle, Waiter waiter) {
        if (attempt == null || hasPassed(MAX_PAUSE, lastGapNanos)) {
            beginMeasurement();
        }
        if (hasPassed(MAX_FRAME_AGE, lastFrameNanos)) {
            frames.forgetDarkness();
        }
        Duration allowed = allowedTime(idle);
        Duration exposure = driver.exposure();
        Map<Channel, Gain> gains = new EnumMap<>(Channel.class);
        for (Channel channel : Channel.values()) {
            gains.put(channel, driver.gain(channel));
        }
        Optional<Flicker> result = advance(new IdleBudget(time, waiter, allowed));
        if (allowed.compareTo(Duration.ZERO) > 0) {
            restore(exposure, gains);
            lastGapNanos = time.nanos();
        }
        return result;
    }

    /**
     * How long this call may work: the idle time; zero, to wait for a longer gap between frames; or the whole time limit, if
     * no longer gap is to be expected.
     */
    private Duration allowedTime(Duration idle) {
        boolean dark = frames.isDark();
        boolean longEnough = idle.compareTo(MIN_IDLE) >= 0
                && (dark || idle.compareTo(driver.exposure().dividedBy(MAX_EXPOSURE_TO_IDLE)) >= 0);
        boolean askedForOnePiece = !measuringInGaps && idle.compareTo(Duration.ZERO) <= 0;
        boolean gapsTooShort = !longEnough && hasPassed(WAIT_FOR_GAP, lastGapNanos);
        boolean gapsTooFew = hasPassed(PROGRESS_CHECK, beganNanos) && gapsSoFar.compareTo(MIN_GAPS_BY_THEN) < 0;
        boolean gapsTooSlow = urgent && (!longEnough || hasPassed(URGENT_PATIENCE, beganNanos));
        boolean framesMustWait = !dark && (gapsTooShort || gapsTooFew || gapsTooSlow);
        if (askedForOnePiece || framesMustWait) {
            measuringInGaps = false;
            return TIME_LIMIT;
        }
        if (longEnough) {
            measuringInGaps = true;
            gapsSoFar = gapsSoFar.plus(idle);
            return idle.minus(RESTORE_DURATION);
        }
        return Duration.ZERO;
    }

    private Optional<Flicker> advance(IdleBudget budget) {
        while (attempt != null) {
            FlickerAttempt current = attempt;
            Optional<Flicker> burst =
                    frames.isDark() ? advanceInDarkness(current, budget) : advanceBurst(current, budget);
            if (burst.isEmpty()) {
                break;
            }
            if (!isWorthRepeating(burst.get())) {
                attempt = null;
                return burst.map(current::withPin);
            }
            beginAttempt();
        }
        return Optional.empty();
    }

    /** A pin may still find a frequency, but the frames do not wait for it. */
    private Optional<Flicker> advanceInDarkness(FlickerAttempt current, IdleBudget budget) {
        boolean outOfTime = hasPassed(WAIT_FOR_GAP.multipliedBy(2), lastGapNanos) || hasPassed(TIME_LIMIT, beganNanos);
        boolean done = current.advancePin(budget) || outOfTime;
        return done ? Optional.of(BurstCapture.unknown(UnknownReason.DARK, false)) : Optional.empty();
    }

    private Optional<Flicker> advanceBurst(FlickerAttempt current, IdleBudget budget) {
        boolean complete = current.advance(budget.endingBy(beganNanos + BURST_LIMIT.toNanos()));
        if (!complete && hasPassed(BURST_LIMIT.minus(MIN_IDLE), beganNanos)) {
            current.endBurst();
            complete = current.advance(budget.endingBy(beganNanos + TIME_LIMIT.toNanos()))
                    || hasPassed(TIME_LIMIT.minus(MIN_IDLE), beganNanos);
        }
        if (!complete) {
            return Optional.empty();
        }
        Flicker result = current.burstResult();
        boolean cutShortByRestart = attempts > 1 && result.reason().equals(Optional.of(UnknownReason.BUSY));
        return Optional.of(cutShortByRestart ? BurstCapture.unknown(UnknownReason.CHANGING, true) : result);
    }

    private boolean isWorthRepeating(Flicker burst) {
        boolean timeRemains = !hasPassed(BURST_LIMIT.multipliedBy(2).dividedBy(3), beganNanos);
        boolean mayRepeat = attempts < MAX_ATTEMPTS && timeRemains;
        return mayRepeat && burst.reason().equals(Optional.of(UnknownReason.CHANGING));
    }

    private void beginMeasurement() {
        urgent = false;
        measuringInGaps = false;
        attempts = 0;
        gapsSoFar = Duration.ZERO;
        beganNanos = time.nanos();
        lastGapNanos = beganNanos;
        beginAttempt();
    }

    private void beginAttempt() {
        attempts++;
        attempt = new FlickerAttempt(
                FlickerOutputCapture.of(driver, wiring, time, random),
                new BurstCapture(
                        new ShotTaker(driver, time),
                        frames,
                        random,
                        () -> urgent && hasPassed(URGENT_LIMIT, beganNanos)));
    }

    private void restore(Duration exposure, Map<Channel, Gain> gains) {
        if (!driver.exposure().equals(exposure)) {
            driver.setExposure(exposure);
        }
        gains.forEach((channel, gain) -> {
            if (driver.gain(channel) != gain) {
                driver.setGain(channel, gain);
            }
        });
        driver.checkNotReset();
    }

    private boolean hasPassed(Duration length, long sinceNanos) {
        return time.nanos() - sinceNanos >= length.toNanos();
    }
}
