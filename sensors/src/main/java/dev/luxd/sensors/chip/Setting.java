package dev.luxd.sensors.chip;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** A field that can be set, with the values that the chip can take. */
public sealed interface Setting {
    Field field();

    /** The default value. */
    Value initial();

    /** The nearest value that the chip can take; empty if the request is out of range or of the wrong kind. */
    Optional<Value> snap(Value requested);

    /** The multiples of {@code step} from {@code min} to {@code max}. */
    record Range(Field field, double min, double max, double step, double start) implements Setting {
        @Override
        public Value initial() {
            return new Value.Quantity(start);
        }

        @Override
        public Optional<Value> snap(Value requested) {
            return requested instanceof Value.Quantity q && isInRange(q.amount())
                    ? Optional.of(new Value.Quantity(nearest(q.amount())))
                    : Optional.empty();
        }

        private boolean isInRange(double amount) {
            return amount >= min && amount <= max;
        }

        /**
         * The nearest step within the range; ties round up. It uses decimal arithmetic, so that 63 steps of 0.0016 are
         * exactly 0.1008.
         */
        public double nearest(double amount) {
            BigDecimal size = BigDecimal.valueOf(step);
            return BigDecimal.valueOf(Math.max(min, Math.min(max, amount)))
                    .divide(size, 0, RoundingMode.HALF_UP)
                    .multiply(size)
                    .doubleValue();
        }
    }

    /** One of an ascending list of numbers. */
    record Steps(Field field, List<Double> steps, double start) implements Setting {
        /** The relative tolerance at both ends of the list, since users round: 0.7 for 0.71, and 67 for 66.67. */
        private static final double END_TOLERANCE = 0.02;

        public Steps {
            steps = steps.stream().sorted().toList();
        }

        @Override
        public Value initial() {
            return new Value.Quantity(start);
        }

        @Override
        public Optional<Value> snap(Value requested) {
            return requested instanceof Value.Quantity q && isInRange(q.amount())
                    ? Optional.of(new Value.Quantity(nearest(q.amount())))
                    : Optional.empty();
        }

        private boolean isInRange(double amount) {
            return amount >= steps.get(0) * (1 - END_TOLERANCE)
                    && amount <= steps.get(steps.size() - 1) * (1 + END_TOLERANCE);
        }

        /** The nearest step; ties round down. */
        private double nearest(double amount) {
            return Collections.min(steps, Comparator.comparingDouble(step -> Math.abs(step - amount)));
        }
    }

    /** On or off. */
    record Toggle(Field field, boolean start) implements Setting {
        @Override
        public Value initial() {
            return new Value.Flag(start);
        }

        @Override
        public Optional<Value> snap(Value requested) {
            return requested instanceof Value.Flag ? Optional.of(requested) : Optional.empty();
        }
    }
}
