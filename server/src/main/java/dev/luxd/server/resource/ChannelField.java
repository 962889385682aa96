package dev.luxd.server.resource;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.SensorType;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A field that belongs to a light channel.
 *
 * @param channel empty for a gain that all channels share
 */
public record ChannelField(Field field, Quantity quantity, Optional<String> channel) {
    /** What the field says about its channel. */
    public enum Quantity {
        COUNTS,
        GAIN
    }

    /** The counts and then the gains of a sensor's channels, according to its description. */
    public static List<ChannelField> allOf(SensorType type) {
        List<Description.Channel> channels = type.description().channels();
        Stream<ChannelField> counts = Stream.concat(
                        channels.stream().map(Description.Channel::name), type.alternateChannels().stream())
                .map(name -> new ChannelField(Field.counts(name), Quantity.COUNTS, Optional.of(name)));
        Stream<ChannelField> gains = channels.stream()
                .flatMap(channel -> channel.gain().stream()
                        .map(gain -> new ChannelField(
                                gain,
                                Quantity.GAIN,
                                gain.equals(Field.GAIN) ? Optional.empty() : Optional.of(channel.name()))));
        return Stream.concat(counts, gains).distinct().toList();
    }
}
