package dev.luxd.sensors.driver;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;

/**
 * What every adapter from a typed driver to a sensor does alike.
 *
 * <p>Not API: public only for this project's chip packages.
 */
public final class SensorAdapters {
    private static final MathContext PRECISION = new MathContext(6);

    private SensorAdapters() {}

    /** Rounds to six significant digits, which is finer than any chip resolves. */
    public static double rounded(double amount) {
        return BigDecimal.valueOf(amount).round(PRECISION).doubleValue();
    }

    /** An amount times its calibration factor, rounded. */
    public static OptionalDouble calibrated(OptionalDouble amount, double factor) {
        return amount.isPresent() ? OptionalDouble.of(rounded(amount.getAsDouble() * factor)) : amount;
    }

    /** The first fields of a frame, for a chip that has lux unless it is saturated. */
    public static Values illuminance(OptionalDouble lux, double luxFactor) {
        return Values.NONE.with(Field.ILLUMINANCE, calibrated(lux, luxFactor)).with(Field.SATURATED, lux.isEmpty());
    }

    /** A count, unless it has reached full scale. */
    public static OptionalDouble unclipped(int count, int fullScale) {
        return count < fullScale ? OptionalDouble.of(count) : OptionalDouble.empty();
    }

    /** The choice whose amount is nearest to a setting's value. */
    public static <T> T nearest(T[] choices, ToDoubleFunction<T> amount, double wanted) {
        return Collections.min(
                List.of(choices),
                Comparator.comparingDouble(choice -> Math.abs(amount.applyAsDouble(choice) - wanted)));
    }

    /** Closes a driver. A chip that no longer answers cannot be powered down, so that failure is ignored. */
    public static void closeUnlessAbsent(Runnable close) {
        try {
            close.run();
        } catch (SensorException e) {
            if (e.reason() != SensorException.Reason.NO_ANSWER) {
                throw e;
            }
        }
    }
}
