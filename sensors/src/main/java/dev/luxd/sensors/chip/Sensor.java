package dev.luxd.sensors.chip;

import dev.luxd.sensors.flicker.Flicker;
import java.time.Duration;
import java.util.Optional;

/**
 * An open chip of any kind, for use by one thread. After a {@link dev.luxd.sensors.SensorException} its state is
 * unknown: close it and open it again.
 */
public interface Sensor extends AutoCloseable {
    Field UID = new Field("uid", Unit.NONE);
    Field REVISION = new Field("revision", Unit.NONE);

    /** {@link #UID} and {@link #REVISION} as text, where the chip has them. */
    Values identity();

    /** Stops the chip and applies a value, already snapped, for every setting. Other fields are ignored. */
    void configure(Values settings);

    /**
     * Takes a frame whose exposure begins after this call. It never returns one from a chip that has lost its registers.
     *
     * @return empty if the waiter called it off
     */
    Optional<Frame> measure(Waiter waiter);

    /**
     * Spends the time between two frames.
     *
     * @return a frame, early, if the chip signals that a threshold was crossed
     */
    default Optional<Frame> idle(Duration time, Waiter waiter) {
        waiter.pause(time);
        return Optional.empty();
    }

    /**
     * Works on a flicker measurement in the time between two frames, and leaves the settings as they were. The work
     * goes on at the next call. Where {@code idle} is too short to be of use, the measurement is made in one piece.
     *
     * @return the result, once it is complete
     * @throws UnsupportedOperationException without {@link Description.Feature#FLICKER}
     */
    default Optional<Flicker> flicker(Duration idle, Waiter waiter) {
        throw new UnsupportedOperationException("this chip cannot measure flicker");
    }

    /** Powers the chip down. */
    @Override
    void close();
}
