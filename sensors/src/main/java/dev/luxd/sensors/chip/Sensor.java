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

    /** Whether the chip was recognised by its id. */
    default IdCheck idCheck() {
        return IdCheck.NOT_MADE;
    }

    /**
     * Stops the chip and applies a value for every setting, each a result of {@link Setting#snap}. Other fields are
     * ignored.
     */
    void configure(Values settings);

    /**
     * Takes a frame whose exposure begins after this call. If the chip has been reset, it fails rather than return
     * wrong values.
     *
     * @return empty if the waiter cancelled the measurement
     */
    Optional<Frame> measure(Waiter waiter);

    /**
     * Waits between two frames. A chip with thresholds monitors them meanwhile.
     *
     * @return a frame, before the time is over, if the chip signals that a threshold was crossed
     */
    default Optional<Frame> idle(Duration time, Waiter waiter) {
        waiter.pause(time);
        return Optional.empty();
    }

    /**
     * Advances a flicker measurement in the idle time between two frames, and restores the settings afterwards. An
     * unfinished measurement continues at the next call, also after {@link #configure}. If {@code idle} is zero from
     * the start, or stays too short to make progress, the whole measurement is made in one call, which delays the next
     * frame. A measurement that runs out of time ends with an unknown risk.
     *
     * @return the result, once it is complete
     * @throws UnsupportedOperationException without {@link Description.Feature#FLICKER}
     */
    default Optional<Flicker> flicker(Duration idle, Waiter waiter) {
        throw new UnsupportedOperationException("this chip cannot measure flicker");
    }

    /**
     * Discards what the unfinished flicker measurement has captured, so that the next result is of the light from now
     * on. The measurement keeps its time limit, so that restarts cannot put a result off for ever.
     */
    default void restartFlicker() {}

    /**
     * Replaces the unfinished flicker measurement with one that somebody is waiting for. It uses nothing that was
     * captured before this call, and rather delays frames than takes long.
     */
    default void beginUrgentFlicker() {
        restartFlicker();
    }

    /** Powers the chip down. */
    @Override
    void close();
}
