package dev.luxd.sensors.light;

import java.util.Optional;

/** CIE 1931 tristimulus values, scaled so that {@code y} is the illuminance in lux. */
public record Xyz(double x, double y, double z) {
    /** The light of a black body, from 1667 K up. Not API: public only for this module's simulators. */
    public static Xyz planckian(double lux, double kelvin) {
        Chromaticity colour = PlanckianLocus.colourAt(kelvin);
        double sum = lux / colour.y();
        return new Xyz(sum * colour.x(), lux, sum * (1 - colour.x() - colour.y()));
    }

    /**
     * Empty for darkness, and for physically impossible values, which a matrix made for white light can give in
     * coloured light.
     */
    public Optional<Chromaticity> chromaticity() {
        double sum = x + y + z;
        boolean physical = x > 0 && y > 0 && z >= 0;
        return physical ? Optional.of(new Chromaticity(x / sum, y / sum)) : Optional.empty();
    }
}
