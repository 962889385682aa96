package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.AcSignal;
import dev.luxd.sensors.flicker.Burst;
import dev.luxd.sensors.flicker.Flicker;
import java.time.Duration;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Measures flicker between frames, and leaves the driver stopped and set as it was. */
final class Vd6283FlickerMeter {
    private static final Duration USEFUL_IDLE = Duration.ofMillis(32);

    /** The idle time must also be this part of the exposure, or a burst would outlast the steadiness of the mains. */
    private static final int USEFUL_PART = 5;

    /** Kept back from each gap, to restore the settings. */
    private static final Duration RESERVE = Duration.ofMillis(2);

    private static final Duration ANALYSIS = Duration.ofMillis(20);
    private static final Duration ENDLESS = Duration.ofHours(1);
    private static final Duration STALE = Duration.ofSeconds(20);
    private static final int ATTEMPTS = 3;
    private static final int SHORT_GAPS_SKIPPED = 2;

    private final Vd6283 driver;
    private final Wiring wiring;
    private final Timebase time;
    private final SplittableRandom random = new SplittableRandom(6283);
    private @Nullable Attempt attempt;
    private int shortGaps;
    private boolean sliced;

    private record Attempt(int number, long began, Optional<PinCapture> pin, BurstCapture burst) {}

    Vd6283FlickerMeter(Vd6283 driver, Wiring wiring, Timebase time) {
        this.driver = driver;
        this.wiring = wiring;
        this.time = time;
    }

    /** As {@link dev.luxd.sensors.chip.Sensor#flicker}. */
    Optional<Flicker> measure(Duration idle, Waiter waiter) {
        boolean useful = idle.compareTo(USEFUL_IDLE) >= 0
                && idle.compareTo(driver.exposure().dividedBy(USEFUL_PART)) >= 0;
        shortGaps = useful ? 0 : shortGaps + 1;
        if (!useful && shortGaps <= SHORT_GAPS_SKIPPED && (sliced || idle.compareTo(Duration.ZERO) > 0)) {
            // The end of a gap, or one late frame, is no reason to hold up the next frames.
            return Optional.empty();
        }
        sliced = useful;
        if (attempt == null || time.nanos() - attempt.began() > STALE.toNanos()) {
            attempt = begin(1);
        }
        Duration exposure = driver.exposure();
        Gain clear = driver.gain(Channel.CLEAR);
        Gain green = driver.gain(Channel.GREEN);
        Optional<Flicker> result = work(new Gap(time, waiter, useful ? idle.minus(RESERVE) : ENDLESS));
        driver.setExposure(exposure);
        driver.setGain(Channel.CLEAR, clear);
        driver.setGain(Channel.GREEN, green);
        driver.checkNotReset();
        return result;
    }

    /** Drops the measurement under way: new settings are a sign of new light. */
    void settingsChanged() {
        attempt = null;
    }

    private Attempt begin(int number) {
        return new Attempt(
                number,
                time.nanos(),
                PinCapture.of(driver, wiring, time, random),
                new BurstCapture(driver, time, random));
    }

    private Optional<Flicker> work(Gap gap) {
        while (attempt != null
                && attempt.pin().map(pin -> pin.advance(gap)).orElse(true)
                && attempt.burst().advance(gap)
                && gap.fits(ANALYSIS)) {
            Optional<Flicker> burst = attempt.burst().result();
            if (burst.isEmpty() && attempt.number() < ATTEMPTS) {
                attempt = begin(attempt.number() + 1);
            } else {
                Flicker found = burst.orElseGet(() -> Burst.inconclusive(BurstCapture.EXPOSURE, true));
                Optional<AcSignal> signal = attempt.pin().map(PinCapture::signal);
                attempt = null;
                return signal.map(ac -> ac.complete(found, BurstCapture.EXPOSURE))
                        .or(() -> Optional.of(found));
            }
        }
        return Optional.empty();
    }
}
