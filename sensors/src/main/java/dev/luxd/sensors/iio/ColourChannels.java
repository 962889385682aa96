package dev.luxd.sensors.iio;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import java.math.BigDecimal;
import java.util.Optional;

/** The colour that some laptops' sensor hubs give. A hub that has the files but no value gives 0, which is left out. */
final class ColourChannels {
    private static final double MIN_KELVIN = 1000;
    private static final double MAX_KELVIN = 100_000;

    private ColourChannels() {}

    static Values read(AttributeReader reader) {
        Values values = value(reader, "colortemp", "")
                .filter(kelvin -> kelvin >= MIN_KELVIN && kelvin <= MAX_KELVIN)
                .map(kelvin -> Values.NONE.with(Field.CCT, Math.rint(kelvin)))
                .orElse(Values.NONE);
        double x = value(reader, "chromaticity", "x").orElse(0.0);
        double y = value(reader, "chromaticity", "y").orElse(0.0);
        boolean isColour = x > 0 && y > 0 && x + y <= 1;
        return isColour ? values.with(Field.X, x).with(Field.Y, y) : values;
    }

    private static Optional<Double> value(AttributeReader reader, String type, String modifier) {
        return reader.device()
                .channel(type, modifier)
                .filter(ChannelFiles::hasUnit)
                .map(channel -> reader.number(channel.input()).orElseGet(() -> scaled(reader, channel)))
                .map(BigDecimal::doubleValue);
    }

    private static BigDecimal scaled(AttributeReader reader, ChannelFiles channel) {
        return reader.number(channel.raw().orElseThrow())
                .add(reader.number(channel.info("offset")).orElse(BigDecimal.ZERO))
                .multiply(reader.number(channel.info("scale").orElseThrow()));
    }
}
