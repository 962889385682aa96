package dev.luxd.server.cli.remote;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.QuantityParser;
import dev.luxd.server.settings.LuxCalibration;
import dev.luxd.server.text.Messages;
import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Parses option values with the syntax of a text PUT: {@code 500ms}, {@code 1,5 klx}. */
final class OptionConverters {
    private OptionConverters() {}

    static final class Time implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return Duration.ofMillis(Math.round(1000 * parseInRange(Unit.SECOND, text, 0.001, 86_400)));
        }
    }

    static final class Lux implements ITypeConverter<Double> {
        @Override
        public Double convert(String text) {
            return parseInRange(Unit.LUX, text, 0.001, 1e6);
        }
    }

    static final class Factor implements ITypeConverter<Double> {
        @Override
        public Double convert(String text) {
            return parseInRange(Unit.FACTOR, text, LuxCalibration.MIN_FACTOR, LuxCalibration.MAX_FACTOR);
        }
    }

    static final class Count implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            if (!text.matches("0*[1-9]\\d{0,8}")) {
                throw new TypeConversionException("it takes a whole number from 1, not " + Messages.quote(text));
            }
            return Integer.valueOf(text);
        }
    }

    private static double parseInRange(Unit unit, String text, double min, double max) {
        try {
            double amount = QuantityParser.number(new Field("it", unit), text);
            if (amount < min || amount > max) {
                throw Refusal.bad("it takes %s to %s, not %s"
                        .formatted(new Value.Quantity(min), new Value.Quantity(max), Messages.quote(text)));
            }
            return amount;
        } catch (Refusal e) {
            throw new TypeConversionException(e.getMessage());
        }
    }
}
