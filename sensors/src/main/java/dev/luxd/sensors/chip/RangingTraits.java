package dev.luxd.sensors.chip;

import java.util.function.DoubleUnaryOperator;

/**
 * How a chip departs from an ideal one, as far as that matters for choosing its gains and exposure.
 *
 * <p>Not API: public only for this project's drivers and ranging.
 *
 * @param waitFactor how many times its exposure a frame takes, beside the overhead
 * @param linearLimit for a gain, the brightest light that it measures truly, in counts a second at a gain of 1
 * @param gainTolerance the share by which the ratio of two neighbouring gains may fall short of its nominal value
 * @param hasConverterLimit whether full scale at the shortest exposure is a limit of the converter, at which pulsed light
 *     can clip, and not just the size of the counter
 */
public record RangingTraits(
        double waitFactor, DoubleUnaryOperator linearLimit, double gainTolerance, boolean hasConverterLimit) {
    public static final RangingTraits DEFAULT = new RangingTraits(1, gain -> Double.POSITIVE_INFINITY, 0.08, true);

    public RangingTraits withWaitFactor(double factor) {
        return new RangingTraits(factor, linearLimit, gainTolerance, hasConverterLimit);
    }

    public RangingTraits withLinearLimit(DoubleUnaryOperator limit) {
        return new RangingTraits(waitFactor, limit, gainTolerance, hasConverterLimit);
    }

    public RangingTraits withGainTolerance(double share) {
        return new RangingTraits(waitFactor, linearLimit, share, hasConverterLimit);
    }

    public RangingTraits withoutConverterLimit() {
        return new RangingTraits(waitFactor, linearLimit, gainTolerance, false);
    }
}
