package dev.luxd.sensors.flicker;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Rounds results to their significant digits. */
final class ResultRounding {
    static final int PLOT_POINTS = 256;

    private static final MathContext PLOT_DIGITS = new MathContext(4);

    private ResultRounding() {}

    static double significant(double value, int digits) {
        return new BigDecimal(value).round(new MathContext(digits)).doubleValue();
    }

    static OptionalDouble hertz(double frequency) {
        return OptionalDouble.of(Math.round(frequency * 100) / 100.0);
    }

    static OptionalDouble ratio(double value) {
        return OptionalDouble.of(Math.round(value * 1e4) / 1e4);
    }

    static Optional<Flicker.Plot> plot(double step, int size, IntToDoubleFunction point) {
        List<Double> points = IntStream.range(0, size)
                .mapToObj(i -> BigDecimal.valueOf(Math.round(point.applyAsDouble(i) * 1e6), 6)
                        .round(PLOT_DIGITS)
                        .doubleValue())
                .toList();
        return Optional.of(new Flicker.Plot(significant(step, 6), points));
    }
}
