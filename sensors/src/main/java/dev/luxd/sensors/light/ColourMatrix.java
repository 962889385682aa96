package dev.luxd.sensors.light;

import java.util.List;

/** Turns red, green and blue into CIE X, Y and Z. Its nine coefficients are the rows X, Y, Z; Y is in lux. */
public record ColourMatrix(List<Double> coefficients) {
    public ColourMatrix {
        coefficients = List.copyOf(coefficients);
        if (coefficients.size() != 9 || !coefficients.stream().allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("a colour matrix has three rows of three numbers");
        }
    }
}
