package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.flicker.AcCoupledSignal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** Records the flicker output of the clear channel, in segments that fit between frames. */
final class FlickerOutputCapture {
    private static final Duration TARGET_DURATION = Duration.ofMillis(250);
    private static final Duration MIN_SEGMENT = Duration.ofMillis(24);

    /** The period of the datasheet's lowest frequency. */
    private static final Duration GAIN_TRIAL = Duration.ofMillis(10);

    /** The time for the gain search, in trial lengths: four trials, and two more for its I2C transfers. */
    private static final int GAIN_SEARCH_IN_TRIALS = 6;

    /** The time needed to stop the flicker engine, on a 100 kHz bus. */
    private static final Duration STOP_DURATION = Duration.ofMillis(3);

    private final Vd6283 driver;
    private final FlickerInput pin;
    private final List<double[]> segments = new ArrayList<>();
    private Optional<Gain> gain = Optional.empty();

    private FlickerOutputCapture(Vd6283 driver, FlickerInput pin) {
        this.driver = driver;
        this.pin = pin;
    }

    /**
     * Prefers SPI if both inputs are wired, because the analog output would drive the pin that carries the SPI clock.
     */
    static Optional<FlickerOutputCapture> of(Vd6283 driver, Wiring wiring, Timebase time, SplittableRandom random) {
        return wiring.pdm()
                .<FlickerInput>map(spi -> new PdmFlickerInput(spi, time, random))
                .or(() -> wiring.analog().map(AnalogFlickerInput::new))
                .map(pin -> new FlickerOutputCapture(driver, pin));
    }

    /** Continues the capture, and returns true once it is complete. It changes the gain of the clear channel. */
    boolean advance(IdleBudget budget) {
        if (gain.isEmpty() && budget.fits(MIN_SEGMENT)) {
            Duration trial =
                    budget.upTo(GAIN_TRIAL.multipliedBy(GAIN_SEARCH_IN_TRIALS)).dividedBy(GAIN_SEARCH_IN_TRIALS);
            gain = driver.autoGainFlicker(Channel.CLEAR, pin.output(), trial, budget);
        }
        if (gain.isPresent() && canRecordMore(budget)) {
            driver.setGain(Channel.CLEAR, gain.get());
            driver.startFlicker(Channel.CLEAR, pin.output());
            do {
                Duration length =
                        budget.upTo(TARGET_DURATION.plus(STOP_DURATION)).minus(STOP_DURATION);
                pin.read(length.compareTo(MIN_SEGMENT) < 0 ? MIN_SEGMENT : length, budget)
                        .ifPresent(segments::add);
            } while (canRecordMore(budget));
            driver.stopFlicker();
        }
        return isComplete();
    }

    AcCoupledSignal signal() {
        return new AcCoupledSignal(segments, pin.rate());
    }

    private boolean canRecordMore(IdleBudget budget) {
        return !isComplete() && budget.fits(MIN_SEGMENT.plus(STOP_DURATION));
    }

    boolean isComplete() {
        return segments.stream().mapToInt(segment -> segment.length).sum()
                >= 0.95 * ChipUnits.seconds(TARGET_DURATION) * pin.rate();
    }
}
