package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.flicker.AcSignal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** Records the flicker output of the clear channel, in pieces that fit between frames. */
final class PinCapture {
    private static final Duration WANTED = Duration.ofMillis(250);
    private static final Duration SHORTEST_PIECE = Duration.ofMillis(24);

    /** The period of the datasheet's lowest frequency. */
    private static final Duration TRIAL = Duration.ofMillis(10);

    /** The search for a gain makes four trials; the rest is for its transfers. */
    private static final int SEARCH_IN_TRIALS = 6;

    /** For stopping the engine, on a 100 kHz bus. */
    private static final Duration STOPPING = Duration.ofMillis(3);

    private final Vd6283 driver;
    private final FlickerPin pin;
    private final List<double[]> pieces = new ArrayList<>();
    private Optional<Gain> gain = Optional.empty();

    private PinCapture(Vd6283 driver, FlickerPin pin) {
        this.driver = driver;
        this.pin = pin;
    }

    /** SPI goes first: the analog output would drive the pin that its clock is wired to. */
    static Optional<PinCapture> of(Vd6283 driver, Wiring wiring, Timebase time, SplittableRandom random) {
        return wiring.pdm()
                .<FlickerPin>map(spi -> new PdmPin(spi, time, random))
                .or(() -> wiring.analog().map(AnalogPin::new))
                .map(pin -> new PinCapture(driver, pin));
    }

    /** Goes on with the capture, changing the gain of clear; true once it is complete. */
    boolean advance(Gap gap) {
        if (gain.isEmpty() && gap.fits(SHORTEST_PIECE)) {
            Duration trial = gap.upTo(TRIAL.multipliedBy(SEARCH_IN_TRIALS)).dividedBy(SEARCH_IN_TRIALS);
            gain = driver.autoGainFlicker(Channel.CLEAR, pin.output(), trial, gap);
        }
        if (gain.isPresent() && !isComplete() && gap.fits(SHORTEST_PIECE.plus(STOPPING))) {
            driver.setGain(Channel.CLEAR, gain.get());
            driver.startFlicker(Channel.CLEAR, pin.output());
            do {
                Duration length = gap.upTo(WANTED.plus(STOPPING)).minus(STOPPING);
                pin.read(length.compareTo(SHORTEST_PIECE) < 0 ? SHORTEST_PIECE : length, gap)
                        .ifPresent(pieces::add);
            } while (!isComplete() && gap.fits(SHORTEST_PIECE.plus(STOPPING)));
            driver.stopFlicker();
        }
        return isComplete();
    }

    AcSignal signal() {
        return new AcSignal(pieces, pin.rate());
    }

    private boolean isComplete() {
        return pieces.stream().mapToInt(piece -> piece.length).sum() >= 0.95 * Scale.seconds(WANTED) * pin.rate();
    }
}
