package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.UnknownReason;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One try at measuring flicker: the pin if there is one, then the burst, then the noise if the result depends on it. */
final class FlickerAttempt {
    private static final Duration ANALYSIS_DURATION = Duration.ofMillis(10);

    /** A measured noise below this many times the typical one does not change the result. */
    private static final double NOTABLE_NOISE = 1.2;

    private final Optional<FlickerOutputCapture> pin;
    private final BurstCapture burst;

    /** The result for typical noise, once the burst has ended. */
    private @Nullable Flicker provisional;

    private @Nullable ReadNoiseCapture noise;

    FlickerAttempt(Optional<FlickerOutputCapture> pin, BurstCapture burst) {
        this.pin = pin;
        this.burst = burst;
    }

    /** Continues the attempt, and returns true once it is complete. */
    boolean advance(IdleBudget budget) {
        if (provisional == null) {
            boolean captured = advancePin(budget) && burst.advance(budget);
            if (!captured || !budget.fits(ANALYSIS_DURATION)) {
                return false;
            }
            endBurst();
        }
        return noise == null || noise.advance(budget);
    }

    /** Continues the pin's capture alone, and returns true once it is complete or if there is no pin. */
    boolean advancePin(IdleBudget budget) {
        return pin.map(capture -> capture.advance(budget)).orElse(true);
    }

    /** Ends the burst, complete or not, and gives its result for typical noise. */
    Flicker endBurst() {
        if (provisional == null) {
            provisional = burst.result(ChipUnits.READ_NOISE);
            boolean mayBeNoise = provisional.reason().equals(Optional.of(UnknownReason.UNRESOLVED))
                    || (provisional.detected() && provisional.reason().equals(Optional.of(UnknownReason.BUSY)));
            noise = mayBeNoise ? burst.noiseCapture() : null;
        }
        return provisional;
    }

    /** The burst's result from what has been captured. */
    Flicker burstResult() {
        Flicker typical = endBurst();
        double measured = noise == null ? 0 : noise.noise();
        return measured > NOTABLE_NOISE * ChipUnits.READ_NOISE ? burst.result(measured) : typical;
    }

    /** A burst's result with what the pin adds to it. */
    Flicker withPin(Flicker burstResult) {
        return pin.filter(FlickerOutputCapture::isComplete)
                .map(capture -> capture.signal().supplement(burstResult, BurstCapture.EXPOSURE))
                .orElse(burstResult);
    }
}
