package dev.luxd.sensors.chip;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;

/**
 * What a program needs to know to display a chip's values and to choose its gains and exposure.
 *
 * @param readings the fields of a light frame, the primary one first; the gains and the exposure follow them in a frame
 * @param settings every setting; a {@link Chip} always has {@link Field#EXPOSURE}
 * @param channels the light channels
 * @param fullScale the raw count at which a channel clips, for an exposure in seconds
 * @param overhead the part of {@link #frameTime} that does not depend on the exposure
 * @param features what the chip offers beside light frames
 * @param traits how the chip departs from an ideal one. Not API: for this project's ranging
 */
public record Description(
        List<Field> readings,
        List<Setting> settings,
        List<Channel> channels,
        DoubleUnaryOperator fullScale,
        Duration overhead,
        Set<Feature> features,
        RangingTraits traits) {
    public Description {
        readings = List.copyOf(readings);
        settings = List.copyOf(settings);
        channels = List.copyOf(channels);
        features = Set.copyOf(features);
    }

    /** The description of a chip that is linear at every gain, and whose frames take the exposure and the overhead. */
    public Description(
            List<Field> readings,
            List<Setting> settings,
            List<Channel> channels,
            DoubleUnaryOperator fullScale,
            Duration overhead,
            Set<Feature> features) {
        this(readings, settings, channels, fullScale, overhead, features, RangingTraits.DEFAULT);
    }

    /**
     * A light channel, whose raw count is proportional to light, gain and exposure.
     *
     * @param gain the setting that holds its gain, which channels may share
     * @param primary whether the primary reading needs this channel
     */
    public record Channel(String name, Optional<Field> gain, boolean primary) {}

    /** An optional capability of a chip. */
    public enum Feature {
        /** {@link Sensor#flicker} is supported, and a PDM or an analog input can be wired. */
        FLICKER,
        /** Frames carry {@link Field#PROXIMITY}. */
        PROXIMITY,
        /** An interrupt line can be wired. */
        INTERRUPT,
        /** A {@link Calibration#matrix} applies. */
        COLOUR
    }

    /** The gain settings, in channel order. */
    public List<Field> gains() {
        return channels.stream()
                .flatMap(channel -> channel.gain().stream())
                .distinct()
                .toList();
    }

    /** How long a frame takes while the settings stay the same, for an exposure in seconds. */
    public Duration frameTime(double exposure) {
        return overhead.plusNanos(Math.round(exposure * traits.waitFactor() * 1e9));
    }

    /** Every setting at its initial value. */
    public Values defaults() {
        Values values = Values.NONE;
        for (Setting setting : settings) {
            values = values.with(setting.field(), setting.initial());
        }
        return values;
    }
}
