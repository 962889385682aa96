package dev.luxd.sensors.chip;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;

/** The value of a {@link Field}. */
public sealed interface Value {
    /** A finite number, in its field's unit. */
    record Quantity(double amount) implements Value {
        public Quantity {
            if (!Double.isFinite(amount)) {
                throw new IllegalArgumentException("not a finite number: " + amount);
            }
            amount += 0.0; // Turns -0.0 into 0.0, so that equal amounts are equal values.
        }

        /** Plain decimal digits, never an exponent. */
        @Override
        public String toString() {
            return BigDecimal.valueOf(amount).stripTrailingZeros().toPlainString();
        }
    }

    /** On or off. */
    record Flag(boolean on) implements Value {
        @Override
        public String toString() {
            return Boolean.toString(on);
        }
    }

    /** A string. */
    record Text(String text) implements Value {
        @Override
        public String toString() {
            return text;
        }
    }

    /** Evenly spaced numbers, for plotting. */
    record Series(List<Quantity> points) implements Value {
        public Series {
            points = List.copyOf(points);
        }

        @Override
        public String toString() {
            return points.stream().map(Quantity::toString).collect(Collectors.joining(" "));
        }
    }
}
