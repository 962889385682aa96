package dev.luxd.sensors.light;

import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** The colours of black bodies, by the isotemperature lines of A. R. Robertson, JOSA 58, 1528 (1968). */
final class PlanckianLocus {
    private static final double MIRED_KELVIN = 1e6;

    /** A point of the locus in the CIE 1960 diagram, and the slope of the line that crosses it at a right angle. */
    private record Isotherm(double mired, double u, double v, double slope) {
        double distanceTo(double otherU, double otherV) {
            return (otherV - v - slope * (otherU - u)) / Math.hypot(1, slope);
        }
    }

    private static final List<Isotherm> ISOTHERMS = List.of(
            new Isotherm(10, 0.18066, 0.26589, -0.25479),
            new Isotherm(20, 0.18133, 0.26846, -0.26876),
            new Isotherm(30, 0.18208, 0.27119, -0.28539),
            new Isotherm(40, 0.18293, 0.27407, -0.30470),
            new Isotherm(50, 0.18388, 0.27709, -0.32675),
            new Isotherm(60, 0.18494, 0.28021, -0.35156),
            new Isotherm(70, 0.18611, 0.28342, -0.37915),
            new Isotherm(80, 0.18740, 0.28668, -0.40955),
            new Isotherm(90, 0.18880, 0.28997, -0.44278),
            new Isotherm(100, 0.19032, 0.29326, -0.47888),
            new Isotherm(125, 0.19462, 0.30141, -0.58204),
            new Isotherm(150, 0.19962, 0.30921, -0.70471),
            new Isotherm(175, 0.20525, 0.31647, -0.84901),
            new Isotherm(200, 0.21142, 0.32312, -1.0182),
            new Isotherm(225, 0.21807, 0.32909, -1.2168),
            new Isotherm(250, 0.22511, 0.33439, -1.4512),
            new Isotherm(275, 0.23247, 0.33904, -1.7298),
            new Isotherm(300, 0.24010, 0.34308, -2.0637),
            new Isotherm(325, 0.24792, 0.34655, -2.4681),
            new Isotherm(350, 0.25591, 0.34951, -2.9641),
            new Isotherm(375, 0.26400, 0.35200, -3.5814),
            new Isotherm(400, 0.27218, 0.35407, -4.3633),
            new Isotherm(425, 0.28039, 0.35577, -5.3762),
            new Isotherm(450, 0.28863, 0.35714, -6.7262),
            new Isotherm(475, 0.29685, 0.35823, -8.5955),
            new Isotherm(500, 0.30505, 0.35907, -11.324),
            new Isotherm(525, 0.31320, 0.35968, -15.628),
            new Isotherm(550, 0.32129, 0.36011, -23.325),
            new Isotherm(575, 0.32931, 0.36038, -40.770),
            new Isotherm(600, 0.33724, 0.36051, -116.45));

    /** The black body nearest to a colour. */
    record Nearest(double kelvin, double duv) {}

    private PlanckianLocus() {}

    /** Empty for a colour beyond the first or the last line. */
    static Optional<Nearest> nearest(Chromaticity colour) {
        double scale = -2 * colour.x() + 12 * colour.y() + 3;
        double u = 4 * colour.x() / scale;
        double v = 6 * colour.y() / scale;
        for (int i = 1; i < ISOTHERMS.size(); i++) {
            Isotherm hotter = ISOTHERMS.get(i - 1);
            Isotherm cooler = ISOTHERMS.get(i);
            double past = hotter.distanceTo(u, v);
            double before = -cooler.distanceTo(u, v);
            if (past >= 0 && before > 0) {
                double mired = hotter.mired() + (cooler.mired() - hotter.mired()) * past / (past + before);
                double du = u - interpolate(mired, Isotherm::u);
                double dv = v - interpolate(mired, Isotherm::v);
                return Optional.of(new Nearest(MIRED_KELVIN / mired, Math.copySign(Math.hypot(du, dv), dv)));
            }
        }
        return Optional.empty();
    }

    static Chromaticity colourAt(double kelvin) {
        double mired = MIRED_KELVIN / kelvin;
        if (!(mired > 0 && mired <= ISOTHERMS.get(ISOTHERMS.size() - 1).mired())) {
            throw new IllegalArgumentException("a colour temperature must be 1667 K or more, not " + kelvin);
        }
        double u = interpolate(mired, Isotherm::u);
        double v = interpolate(mired, Isotherm::v);
        double scale = 2 * u - 8 * v + 4;
        return new Chromaticity(3 * u / scale, 2 * v / scale);
    }

    /**
     * Interpolates with a parabola through three points. Linear interpolation would change the fourth decimal of Duv.
     */
    private static double interpolate(double mired, ToDoubleFunction<Isotherm> coordinate) {
        int middle = 1;
        while (middle < ISOTHERMS.size() - 2 && ISOTHERMS.get(middle).mired() < mired) {
            middle++;
        }
        List<Isotherm> near = ISOTHERMS.subList(middle - 1, middle + 2);
        double sum = 0;
        for (Isotherm line : near) {
            double term = coordinate.applyAsDouble(line);
            for (Isotherm other : near) {
                term *= other.equals(line) ? 1 : (mired - other.mired()) / (line.mired() - other.mired());
            }
            sum += term;
        }
        return sum;
    }
}
