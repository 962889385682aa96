package dev.luxd.server.cli.remote;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.QuantityParser;
import dev.luxd.server.text.Messages;
import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of options as the server reads text: {@code 500ms}, {@code 1,5 klx}. */
final class OptionConverters {
    private OptionConverters() {}

    static final class Time implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return Duration.ofMillis(Math.round(1000 * number(Unit.SECOND, text, 0.001, 86_400)));
        }
    }

    static final class Lux implements ITypeConverter<Double> {
        @Override
        public Double convert(String text) {
            return number(Unit.LUX, text, 0.001, 1e6);
        }
    }

    static final class Factor implements ITypeConverter<Double> {
        @Override
        public Double convert(String text) {
            return number(Unit.FACTOR, text, LuxFactorEstimator.LEAST, LuxFactorEstimator.MOST);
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

    private static double number(Unit unit, String text, double least, double most) {
        try {
            double number = QuantityParser.number(new Field("it", unit), text);
            if (number < least || number > most) {
                throw Refusal.bad("it takes %s to %s, not %s"
                        .formatted(new Value.Quantity(least), new Value.Quantity(most), Messages.quote(text)));
            }
            return number;
        } catch (Refusal e) {
            throw new TypeConversionException(e.getMessage());
        }
    }
}
