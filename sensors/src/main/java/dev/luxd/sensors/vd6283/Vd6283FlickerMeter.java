package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.AcCoupledSignal;
import dev.luxd.sensors.flicker.BurstAnalyser;
import dev.luxd.sensors.flicker.Flicker;
import java.time.Duration;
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

    /** The time reserved in each gap between frames for restoring the settings. */
    private static final Duration RESTORE_DURATION = Duration.ofMillis(2);

    private static final Duration ANALYSIS_DURATION = Duration.ofMillis(20);
    private static final Duration UNLIMITED = Duration.ofHours(1);
    private static final Duration ATTEMPT_TIMEOUT = Duration.ofSeconds(20);
    private static final int MAX_ATTEMPTS = 3;
    private static final int MAX_SKIPPED_GAPS = 2;

    private final Vd6283 driver;
    private final Wiring wiring;
    private final Timebase time;
    private final SplittableRandom random = new SplittableRandom(6283);
    private @Nullable Attempt attempt;
    private int shortGaps;
    private boolean measuringInGaps;

    private record Attempt(int number, long began, Optional<FlickerOutputCapture> pin, BurstCapture burst) {}

    Vd6283FlickerMeter(Vd6283 driver, Wiring wiring, Timebase time) {
        this.driver = driver;
        this.wiring = wiring;
        this.time = time;
    }

    /** As {@link dev.luxd.sensors.chip.Sensor#flicker}. */
    Optional<Flicker> measure(Duration idle, Waiter waiter) {
        boolean longEnough = idle.compareTo(MIN_IDLE) >= 0
                && idle.compareTo(driver.exposure().dividedBy(MAX_EXPOSURE_TO_IDLE)) >= 0;
        shortGaps = longEnough ? 0 : shortGaps + 1;
        boolean longerGapMayFollow =
                shortGaps <= MAX_SKIPPED_GAPS && (measuringInGaps || idle.compareTo(Duration.ZERO) > 0);
        if (!longEnough && longerGapMayFollow) {
            // Measuring in one piece delays frames, so it is done only if several gaps in a row are too short. A single
            // short gap may be the rest of a longer one, or follow a late frame.
            return Optional.empty();
        }
        measuringInGaps = longEnough;
        if (attempt == null || time.nanos() - attempt.began() > ATTEMPT_TIMEOUT.toNanos()) {
            attempt = begin(1);
        }
        Duration exposure = driver.exposure();
        Gain clear = driver.gain(Channel.CLEAR);
        Gain green = driver.gain(Channel.GREEN);
        Optional<Flicker> result =
                advance(new IdleBudget(time, waiter, longEnough ? idle.minus(RESTORE_DURATION) : UNLIMITED));
        driver.setExposure(exposure);
        driver.setGain(Channel.CLEAR, clear);
        driver.setGain(Channel.GREEN, green);
        driver.checkNotReset();
        return result;
    }

    /** Discards the measurement in progress, since new settings suggest that the light has changed. */
    void settingsChanged() {
        attempt = null;
    }

    private Attempt begin(int number) {
        return new Attempt(
                number,
                time.nanos(),
                FlickerOutputCapture.of(driver, wiring, time, random),
                new BurstCapture(driver, time, random));
    }

    /** Continues both captures; true if they are complete and there is time left to analyse them. */
    private static boolean captureUntilAnalysable(Attempt attempt, IdleBudget budget) {
        boolean captured = attempt.pin().map(pin -> pin.advance(budget)).orElse(true)
                && attempt.burst().advance(budget);
        return captured && budget.fits(ANALYSIS_DURATION);
    }

    private Optional<Flicker> advance(IdleBudget budget) {
        while (attempt != null && captureUntilAnalysable(attempt, budget)) {
            Optional<Flicker> burst = attempt.burst().result();
            if (burst.isEmpty() && attempt.number() < MAX_ATTEMPTS) {
                attempt = begin(attempt.number() + 1);
            } else {
                Flicker found = burst.orElseGet(() -> BurstAnalyser.inconclusive(BurstCapture.EXPOSURE, true));
                Optional<AcCoupledSignal> signal = attempt.pin().map(FlickerOutputCapture::signal);
                attempt = null;
                return signal.map(ac -> ac.supplement(found, BurstCapture.EXPOSURE))
                        .or(() -> Optional.of(found));
            }
        }
        return Optional.empty();
    }
}
