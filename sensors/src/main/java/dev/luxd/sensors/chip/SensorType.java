package dev.luxd.sensors.chip;

import java.util.List;
import java.util.Optional;

/** A kind of light sensor, whatever it is connected by. A {@link Chip} is one that this library drives over I2C. */
public interface SensorType {
    /** Its name in a configuration: {@code vd6283}. */
    String name();

    Description description();

    /** The names under which a frame may report counts beside or in place of the description's channels: {@code dark}. */
    default List<String> alternateChannels() {
        return List.of();
    }

    /**
     * Checks that settings which are each valid are also valid in combination.
     *
     * @return a message that names the conflict and how to resolve it; empty if there is none
     */
    default Optional<String> conflict(Values settings) {
        return Optional.empty();
    }
}
