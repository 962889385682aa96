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

    /** The value until someone sets another. */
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
            return requested instanceof Value.Quantity q && q.amount() >= min && q.amount() <= max
                    ? Optional.of(new Value.Quantity(nearest(q.amount())))
                    : Optional.empty();
        }

        /** The nearest step within the range; ties go up. In decimals, so that 63 steps of 0.0016 are 0.1008. */
        public double nearest(double amount) {
            BigDecimal size = BigDecimal.valueOf(step);
            return BigDecimal.valueOf(Math.max(min, Math.min(max, amount)))
                    .divide(size, 0, RoundingMode.HALF_UP)
                    .multiply(size)
                    .doubleValue();
        }
    }

    /** One of a rising list of numbers. */
    record Steps(Field field, List<Double> steps, double start) implements Setting {
        /** People round the ends of a list: 0.7 for a gain of 0.71, and 67 for 66.67. */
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
            return requested instanceof Value.Quantity q
                            && q.amount() >= steps.get(0) * (1 - END_TOLERANCE)
                            && q.amount() <= steps.get(steps.size() - 1) * (1 + END_TOLERANCE)
                    ? Optional.of(new Value.Quantity(nearest(q.amount())))
                    : Optional.empty();
        }

        /** The nearest step; ties go down. */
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
