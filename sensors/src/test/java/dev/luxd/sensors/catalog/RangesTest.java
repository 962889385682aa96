package dev.luxd.sensors.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.ranging.AutoRange;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The simulated ranges in docs/chips.md. */
class RangesTest {
    @ParameterizedTest
    @CsvSource({
        "apds9900, 0.1, 4000",
        "apds9901, 0.1, 4000",
        "apds9930, 0.1, 30000",
        "tsl4531, 50, 220000",
        "bh1750, 10, 120000",
        "veml7700, 0.5, 100000",
        "veml6030, 0.5, 100000",
        "tsl2591, 0.01, 80000"
    })
    void automaticRangingKeepsWithinTwoPercentFromTheThirdFrame(String name, double least, double most) {
        Chip chip = Chips.named(name).orElseThrow();
        AutoRange ranging = new AutoRange(chip.description());
        ChipFixture fixture = new ChipFixture(chip).open();
        for (double cct : new double[] {2700, 4000, 6500}) {
            for (int level : new int[] {0, 10, 1, 9, 2, 8, 3, 7, 4, 6, 5, 10}) {
                double lux = least * Math.pow(most / least, level / 10.0);
                fixture.scene = Scene.of(lux).withCct(cct);
                for (int i = 1; i <= 20; i++) {
                    Frame frame = fixture.measure();
                    if (i >= 3) {
                        assertThat(frame.values().amount(Field.ILLUMINANCE))
                                .as("frame %d at %s K", i, cct)
                                .isCloseTo(lux, withinPercentage(2));
                    }
                    fixture.apply(ranging.next(fixture.settings, frame, Duration.ofSeconds(1)));
                }
            }
        }
    }
}
