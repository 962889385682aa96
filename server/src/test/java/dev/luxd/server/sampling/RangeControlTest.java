package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.server.settings.SensorSettings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RangeControlTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void lightTooBrightForItsGainIsFlaggedOnlyWhileRangingCanMendThat(boolean auto) {
        Chip chip = Chips.named("veml7700").orElseThrow();
        SensorSettings rules = new SensorSettings(chip);
        Values settings =
                rules.defaults().with(Field.GAIN, 2).with(Field.EXPOSURE, 0.025).with(SensorSettings.AUTO, auto);
        Waiter waiter = Waiter.patient(Timebase.SYSTEM);
        try (Sensor sensor =
                chip.open(chip.simulate(() -> Scene.of(300), Timebase.SYSTEM, 1), Calibration.NONE, Timebase.SYSTEM)) {
            sensor.configure(settings);
            Frame frame = sensor.measure(waiter).orElseThrow();
            Values published = new RangeControl(rules, Timebase.SYSTEM)
                    .check(frame, sensor, settings, waiter)
                    .orElseThrow()
                    .values();
            assertThat(published.isOn(Field.SATURATED)).isEqualTo(auto);
            assertThat(published.get(Field.ILLUMINANCE).isEmpty()).isEqualTo(auto);
        }
    }
}
