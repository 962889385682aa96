package dev.luxd.sensors.chip;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.simulation.Scene;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Supplier;

/** A kind of light sensor that this library drives over I2C. */
public interface Chip extends SensorType {

    /** The I2C addresses that the chip is available with, the most common one first. */
    List<Integer> addresses();

    /** Whether the device answers with this chip's id. It writes nothing, and reads only what identification needs. */
    boolean identifies(I2cDevice device);

    /** False for a chip that cannot be told from others at its address. It never {@link #identifies} a device. */
    default boolean hasId() {
        return true;
    }

    /**
     * Makes a transfer that changes nothing, to see whether the device answers.
     *
     * @throws dev.luxd.sensors.SensorException if it does not
     */
    default void checkPresence(I2cDevice device) {
        identifies(device);
    }

    /**
     * A further address at which the chip answers a read without a command byte. A scan looks there first, since that needs
     * no command that another chip could misread.
     */
    default OptionalInt companionAddress() {
        return OptionalInt.empty();
    }

    /**
     * Whether a read with this command byte may be repeated after it has failed. A failed transfer may have reached the chip
     * all the same, so this is true only if making it twice does no harm.
     */
    default boolean mayRepeatRead(int command) {
        return false;
    }

    /** As {@link #mayRepeatRead}, for a write. */
    default boolean mayRepeatWrite(int command) {
        return false;
    }

    /** As {@link #mayRepeatRead}, for {@link I2cDevice#receive}. */
    default boolean mayRepeatReceive() {
        return false;
    }

    /**
     * Checks the id, where the chip has a dependable one, and initialises the chip with default settings. The caller
     * remains responsible for closing the wiring.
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
