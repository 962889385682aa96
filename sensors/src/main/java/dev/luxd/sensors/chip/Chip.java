package dev.luxd.sensors.chip;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.simulation.Scene;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** A kind of light sensor. */
public interface Chip {
    /** Its name in a configuration: {@code vd6283}. */
    String name();

    /** The I2C addresses that it is made with, the usual one first. */
    List<Integer> addresses();

    Description description();

    /**
     * Checks what single settings cannot: whether a whole set fits together.
     *
     * @return what is wrong, and what would be right
     */
    default Optional<String> conflict(Values settings) {
        return Optional.empty();
    }

    /** Whether the device answers with this chip's id. It only reads, and no more than the id. */
    boolean identifies(I2cDevice device);

    /**
     * Checks the id and initialises the chip, with default settings. The wiring stays the caller's to close.
     *
     * @throws dev.luxd.sensors.SensorException if the chip is absent, or is another one
     */
    Sensor open(Wiring wiring, Calibration calibration, Timebase time);

    /** A register-level simulator of this chip in a scene, with every optional pin that is simulated. Closing it does nothing. */
    Wiring simulate(Supplier<Scene> scene, Timebase time, long seed);
}
