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

    /** The I2C addresses that the chip is available with, the most common one first. */
    List<Integer> addresses();

    Description description();

    /**
     * Checks that settings which are each valid are also valid in combination.
     *
     * @return a message that names the conflict and how to resolve it; empty if there is none
     */
    default Optional<String> conflict(Values settings) {
        return Optional.empty();
    }

    /** Whether the device answers with this chip's id. It writes nothing, and reads only what identification needs. */
    boolean identifies(I2cDevice device);

    /**
     * Checks the id and initialises the chip, with default settings. The caller remains responsible for closing the
     * wiring.
     *
     * @throws dev.luxd.sensors.SensorException if the chip is absent, or is another one
     */
    Sensor open(Wiring wiring, Calibration calibration, Timebase time);

    /**
     * Creates a register-level simulator of this chip that sees the given scene. The wiring includes every optional pin
     * that the simulator supports, and need not be closed.
     */
    Wiring simulate(Supplier<Scene> scene, Timebase time, long seed);
}
