package dev.luxd.sensors.light;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.TestData;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChromaticityTest {
    @Test
    void agreesWithADirectSearchOfTheLocus() throws IOException {
        for (Map<String, String> row : TestData.table(TestData.resource("light/cct-cases.csv"))) {
            Chromaticity colour = new Chromaticity(Double.parseDouble(row.get("x")), Double.parseDouble(row.get("y")));
            assertThat(colour.duv().orElseThrow())
                    .as(row.get("name"))
                    .isCloseTo(Double.parseDouble(row.get("duv")), within(0.0001));
            if (row.get("cct_k").isEmpty()) {
                assertThat(colour.cct()).isEmpty();
            } else {
                assertThat(colour.cct().orElseThrow())
                        .as(row.get("name"))
                        .isCloseTo(Double.parseDouble(row.get("cct_k")), within(2.0));
            }
        }
    }

    /** CIE illuminants A and D65. */
    @ParameterizedTest
    @CsvSource({"0.44758, 0.40745, 2856, 0", "0.3127, 0.3290, 6504, 0.0032"})
    void knowsTheStandardIlluminants(double x, double y, double kelvin, double duv) {
        assertThat(new Chromaticity(x, y).cct().orElseThrow()).isCloseTo(kelvin, within(2.0));
        assertThat(new Chromaticity(x, y).duv().orElseThrow()).isCloseTo(duv, within(0.0001));
    }

    /** The primaries of sRGB, and magenta. */
    @ParameterizedTest
    @CsvSource({"0.64, 0.33", "0.30, 0.60", "0.15, 0.06", "0.32, 0.15", "NaN, 0.3"})
    void colouredLightHasNoTemperature(double x, double y) {
        assertThat(new Chromaticity(x, y).cct()).isEmpty();
    }

    @Test
    void pinkIsBelowTheLocus() {
        assertThat(new Chromaticity(0.38, 0.34).duv().orElseThrow()).isNegative();
    }

    @Test
    void aBlackBodyHasItsOwnTemperature() {
        for (double kelvin = 1700; kelvin <= 20_000; kelvin *= 1.01) {
            Chromaticity colour = Xyz.planckian(100, kelvin).chromaticity().orElseThrow();
            assertThat(colour.cct().orElseThrow()).isCloseTo(kelvin, withinPercentage(0.1));
            assertThat(colour.duv().orElseThrow()).isCloseTo(0, within(0.0001));
        }
        assertThatThrownBy(() -> Xyz.planckian(100, 1000)).hasMessageContaining("1667 K or more");
    }

    @Test
    void darknessAndImpossibleLightHaveNoColour() {
        assertThat(new Xyz(0, 0, 0).chromaticity()).isEmpty();
        assertThat(new Xyz(-5, -4, 19).chromaticity()).isEmpty();
    }
}
