package dev.luxd.sensors.light;

import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** The colours of black bodies, by the isotemperature lines of A. R. Robertson, JOSA 58, 1528 (1968). */
final class PlanckianLocus {
    private static final double MIRED_KELVIN = 1e6;

    /** A point of the locus in the CIE 1960 diagram, and the slope of the line that crosses it at a right angle. */
    private record Line(double mired, double u, double v, double slope) {
        double distanceTo(double otherU, double otherV) {
            return (otherV - v - slope * (otherU - u)) / Math.hypot(1, slope);
        }
    }

    private static final List<Line> LINES = List.of(
            new Line(10, 0.18066, 0.26589, -0.25479),
            new Line(20, 0.18133, 0.26846, -0.26876),
            new Line(30, 0.18208, 0.27119, -0.28539),
            new Line(40, 0.18293, 0.27407, -0.30470),
            new Line(50, 0.18388, 0.27709, -0.32675),
            new Line(60, 0.18494, 0.28021, -0.35156),
            new Line(70, 0.18611, 0.28342, -0.37915),
            new Line(80, 0.18740, 0.28668, -0.40955),
            new Line(90, 0.18880, 0.28997, -0.44278),
            new Line(100, 0.19032, 0.29326, -0.47888),
            new Line(125, 0.19462, 0.30141, -0.58204),
            new Line(150, 0.19962, 0.30921, -0.70471),
            new Line(175, 0.20525, 0.31647, -0.84901),
            new Line(200, 0.21142, 0.32312, -1.0182),
            new Line(225, 0.21807, 0.32909, -1.2168),
            new Line(250, 0.22511, 0.33439, -1.4512),
            new Line(275, 0.23247, 0.33904, -1.7298),
            new Line(300, 0.24010, 0.34308, -2.0637),
            new Line(325, 0.24792, 0.34655, -2.4681),
            new Line(350, 0.25591, 0.34951, -2.9641),
            new Line(375, 0.26400, 0.35200, -3.5814),
            new Line(400, 0.27218, 0.35407, -4.3633),
            new Line(425, 0.28039, 0.35577, -5.3762),
            new Line(450, 0.28863, 0.35714, -6.7262),
            new Line(475, 0.29685, 0.35823, -8.5955),
            new Line(500, 0.30505, 0.35907, -11.324),
            new Line(525, 0.31320, 0.35968, -15.628),
            new Line(550, 0.32129, 0.36011, -23.325),
            new Line(575, 0.32931, 0.36038, -40.770),
            new Line(600, 0.33724, 0.36051, -116.45));

    /** The black body nearest to a colour. */
    record Nearest(double kelvin, double duv) {}

    private PlanckianLocus() {}

    /** Empty for a colour beyond the first or the last line. */
    static Optional<Nearest> nearest(Chromaticity colour) {
        double scale = -2 * colour.x() + 12 * colour.y() + 3;
        double u = 4 * colour.x() / scale;
        double v = 6 * colour.y() / scale;
        for (int i = 1; i < LINES.size(); i++) {
            Line hotter = LINES.get(i - 1);
            Line cooler = LINES.get(i);
            double past = hotter.distanceTo(u, v);
            double before = -cooler.distanceTo(u, v);
            if (past >= 0 && before > 0) {
                double mired = hotter.mired() + (cooler.mired() - hotter.mired()) * past / (past + before);
                double du = u - interpolate(mired, Line::u);
                double dv = v - interpolate(mired, Line::v);
                return Optional.of(new Nearest(MIRED_KELVIN / mired, Math.copySign(Math.hypot(du, dv), dv)));
            }
        }
        return Optional.empty();
    }

    static Chromaticity colourAt(double kelvin) {
        double mired = MIRED_KELVIN / kelvin;
        if (!(mired > 0 && mired <= LINES.get(LINES.size() - 1).mired())) {
            throw new IllegalArgumentException("a colour temperature must be 1667 K or more, not " + kelvin);
        }
        double u = interpolate(mired, Line::u);
        double v = interpolate(mired, Line::v);
        double scale = 2 * u - 8 * v + 4;
        return new Chromaticity(3 * u / scale, 2 * v / scale);
    }

    /** A parabola through three neighbouring points: a chord would cut the curve by more than Duv's last decimal. */
    private static double interpolate(double mired, ToDoubleFunction<Line> coordinate) {
        int middle = 1;
        while (middle < LINES.size() - 2 && LINES.get(middle).mired() < mired) {
            middle++;
        }
        List<Line> near = LINES.subList(middle - 1, middle + 2);
        double sum = 0;
        for (Line line : near) {
            double term = coordinate.applyAsDouble(line);
            for (Line other : near) {
                term *= other.equals(line) ? 1 : (mired - other.mired()) / (line.mired() - other.mired());
            }
            sum += term;
        }
        return sum;
    }
}
