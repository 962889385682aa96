package dev.luxd.sensors.light;

import java.util.OptionalDouble;

/** A colour in the CIE 1931 diagram. */
public record Chromaticity(double x, double y) {
    /** Farther from the Planckian locus than this, CIE 15 gives no colour temperature. */
    private static final double MAX_DUV_FOR_CCT = 0.05;

    /** The correlated colour temperature in kelvin; empty for strongly coloured light, and outside 1667 to 100000 K. */
    public OptionalDouble cct() {
        return PlanckianLocus.nearest(this).filter(point -> Math.abs(point.duv()) <= MAX_DUV_FOR_CCT).stream()
                .mapToDouble(PlanckianLocus.Nearest::kelvin)
                .findAny();
    }

    /** The distance from the Planckian locus in the CIE 1960 diagram, positive towards green; empty beyond its ends. */
    public OptionalDouble duv() {
        return PlanckianLocus.nearest(this).stream()
                .mapToDouble(PlanckianLocus.Nearest::duv)
                .findAny();
    }
}
