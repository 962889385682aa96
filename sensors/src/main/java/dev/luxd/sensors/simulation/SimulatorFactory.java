package dev.luxd.sensors.simulation;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.Wiring;
import java.util.function.Supplier;

/**
 * Makes simulators of one kind of chip. Call it through {@link Imperfections#simulate}.
 *
 * <p>Not API: public only for this project's simulators and tests.
 */
public interface SimulatorFactory {
    /** A simulator with the given gain error, dark signal, noise and clipping. */
    Wiring simulate(Supplier<Scene> scene, Timebase time, long seed, Imperfections imperfections);
}
