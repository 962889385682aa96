package dev.luxd.sensors.light;

import java.util.Arrays;
import java.util.List;

/** Turns red, green and blue into CIE X, Y and Z. Its nine coefficients are the rows X, Y, Z; Y is in lux. */
public record ColourMatrix(List<Double> coefficients) {
    public ColourMatrix {
        coefficients = List.copyOf(coefficients);
        if (coefficients.size() != 9 || !coefficients.stream().allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("a colour matrix has three rows of three numbers");
        }
    }

    /** A sensor's three colour channels, in the units that its matrix was made for. */
    public record Rgb(double red, double green, double blue) {}

    /** Converts channel values to tristimulus values. */
    public Xyz toXyz(Rgb rgb) {
        double[] xyz = new double[3];
        Arrays.setAll(xyz, row -> at(row, 0) * rgb.red() + at(row, 1) * rgb.green() + at(row, 2) * rgb.blue());
        return new Xyz(xyz[0], xyz[1], xyz[2]);
    }

    /**
     * The inverse of {@link #toXyz}. Not API: public only for this module's simulators.
     *
     * @throws ArithmeticException if the matrix has no inverse
     */
    public Rgb toRgb(Xyz light) {
        double determinant = at(0, 0) * cofactor(0, 0) + at(0, 1) * cofactor(0, 1) + at(0, 2) * cofactor(0, 2);
        if (determinant == 0) {
            throw new ArithmeticException("this colour matrix has no inverse");
        }
        double[] rgb = new double[3];
        Arrays.setAll(
                rgb,
                i -> (cofactor(0, i) * light.x() + cofactor(1, i) * light.y() + cofactor(2, i) * light.z())
                        / determinant);
        return new Rgb(rgb[0], rgb[1], rgb[2]);
    }

    private double cofactor(int row, int column) {
        return at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
    }

    private double at(int row, int column) {
        return coefficients.get(3 * (row % 3) + column % 3);
    }
}
