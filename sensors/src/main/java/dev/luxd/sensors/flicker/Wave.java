package dev.luxd.sensors.flicker;

/**
 * A line with the harmonics that give it its shape. It is judged by its depth, since its first line alone would
 * understate PWM with a short gap.
 *
 * @param hiddenDepth how much deeper it may be, in corners that noise or the removal of faster waves hides
 * @param mayBeAlias whether it may stem from the sampling, and not be in the light
 */
record Wave(SpectralLine line, Depth depth, double hiddenDepth, boolean mayBeAlias) {
    /**
     * This wave in a record of few periods whose level moves. A step there can pass for the wave's shape, so the depth is
     * limited to the line's amplitude, and the movement is added to its error.
     */
    Wave disturbedBy(double levelMovement) {
        double value = Math.min(depth.value(), line.amplitude());
        double error = depth.error() + levelMovement;
        return new Wave(line, new Depth(value, error, value - error, 0), hiddenDepth, mayBeAlias);
    }

    Risk riskAt(double modulation) {
        return FlickerMetrics.risk(line.frequency(), Math.min(1, modulation));
    }

    Risk best() {
        return mayBeAlias ? Risk.NONE : riskAt(depth.value() - depth.error());
    }

    Risk worst() {
        return riskAt(depth.value() + depth.error() + hiddenDepth);
    }

    double shareOfLimit() {
        return depth.value() / FlickerMetrics.noEffectLimit(line.frequency());
    }
}
