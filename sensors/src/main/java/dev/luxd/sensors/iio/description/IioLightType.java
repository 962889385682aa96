package dev.luxd.sensors.iio.description;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.SensorType;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Any light sensor that has a Linux driver. The device may be absent when it is described, so the description has every
 * field that some driver gives, and a frame has those that its driver gives.
 *
 * <p>Not API: public only for the server.
 */
public final class IioLightType implements SensorType {
    public static final String NAME = "iio";

    /** The least time from frame to frame, since many drivers answer at once with the last result. */
    public static final Duration MIN_PERIOD = Duration.ofMillis(100);

    /** The channels whose counts a frame may have. */
    public static final List<String> CHANNELS =
            List.of("visible", "clear", "red", "green", "blue", "ir", "uv", "uva", "uvb", "uvc", "x", "y", "z");

    private static final Description DESCRIPTION = new Description(
            Stream.of(
                            Stream.of(Field.ILLUMINANCE, Field.CCT, Field.X, Field.Y),
                            CHANNELS.stream().map(Field::counts),
                            Stream.of(Field.SATURATED))
                    .flatMap(fields -> fields)
                    .toList(),
            List.of(),
            List.of(),
            // The full scale depends on the driver, so none is stated.
            exposure -> 0,
            MIN_PERIOD,
            Set.of());

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Description description() {
        return DESCRIPTION;
    }

    @Override
    public List<String> alternateChannels() {
        return CHANNELS;
    }
}
