package dev.luxd.sensors.light;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.light.ColourMatrix.Rgb;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class ColourMatrixTest {
    @Test
    void convertsBothWays() {
        ColourMatrix matrix = new ColourMatrix(List.of(1.0, 2.0, 3.0, 0.0, 1.0, 4.0, 5.0, 6.0, 0.0));
        assertThat(matrix.toXyz(new Rgb(1, 10, 100))).isEqualTo(new Xyz(321, 410, 65));
        assertThat(matrix.toRgb(new Xyz(321, 410, 65))).isEqualTo(new Rgb(1, 10, 100));
    }

    @Test
    void refusesWhatIsNoMatrixOrHasNoInverse() {
        assertThatThrownBy(() -> new ColourMatrix(List.of(1.0))).hasMessageContaining("three rows of three");
        assertThatThrownBy(() -> new ColourMatrix(Collections.nCopies(9, 1.0)).toRgb(new Xyz(1, 1, 1)))
                .hasMessageContaining("no inverse");
    }
}
