package dev.luxd.sensors.vd6283;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.light.ColourMatrix;
import dev.luxd.sensors.simulation.Scene;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class Vd6283SensorTest {
    private final Chip chip = new Vd6283Chip();
    private final Values defaults = chip.description().defaults();
    private final FakeTime time = new FakeTime();
    private Scene scene = Scene.of(500);
    private final Wiring wiring = chip.simulate(() -> scene, time, 1);
    private Sensor sensor = chip.open(wiring, Calibration.NONE, time);

    @ParameterizedTest
    @ValueSource(doubles = {1700, 2700, 4000, 6500, 20_000})
    void readsTheScene(double kelvin) {
        scene = scene.withCct(kelvin);
        Values frame = frame();
        assertThat(frame.amount(Field.ILLUMINANCE)).isCloseTo(500, withinPercentage(0.2));
        assertThat(frame.amount(Field.CCT)).isCloseTo(kelvin, withinPercentage(1));
        assertThat(frame.amount(Field.DUV)).isCloseTo(0, within(0.0005));
        assertThat(frame.amount(Field.EXPOSURE)).isEqualTo(0.1008);
        assertThat(frame.get(Field.SATURATED)).contains(new Value.Flag(false));
    }

    @ParameterizedTest
    @EnumSource(Gain.class)
    void luxIsTheSameAtEveryGain(Gain gain) {
        scene = Scene.of(250);
        Values settings = defaults;
        for (Field field : chip.description().gains()) {
            settings = settings.with(field, gain.nominal());
        }
        sensor.configure(settings);
        Values frame = frame();
        assertThat(frame.amount(Field.ILLUMINANCE)).isCloseTo(250, withinPercentage(0.25));
        assertThat(frame.amount(Field.gain("green"))).isEqualTo(gain.nominal());
    }

    @Test
    void aClippedClearChannelLosesOnlyItsCounts() {
        scene = Scene.of(5000);
        Values frame = frame();
        assertThat(frame.get(Field.counts("clear"))).isEmpty();
        assertThat(frame.isOn(Field.SATURATED)).isFalse();
        assertThat(frame.amount(Field.ILLUMINANCE)).isCloseTo(5000, withinPercentage(0.1));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.0016, 0.1136, 0.1152, 0.8})
    void aSaturatedFrameHasNoLuxAndNoColour(double exposure) {
        scene = Scene.of(26_000);
        sensor.configure(defaults.with(Field.EXPOSURE, exposure));
        Values frame = frame();
        assertThat(frame.isOn(Field.SATURATED)).isTrue();
        assertThat(frame.entries())
                .doesNotContainKeys(Field.ILLUMINANCE, Field.CCT, Field.DUV, Field.X, Field.Y, Field.counts("green"))
                .containsKey(Field.counts("ir"));
    }

    @Test
    void darknessIsZeroLuxOfNoColour() {
        scene = Scene.of(0);
        Values frame = frame();
        assertThat(frame.amount(Field.ILLUMINANCE)).isZero();
        assertThat(frame.entries()).doesNotContainKeys(Field.CCT, Field.DUV, Field.X, Field.Y);
    }

    @Test
    void darkCountsTakeThePlaceOfVisibleFromTheFirstFrame() {
        double visible = frame().amount(Field.counts("visible"));
        sensor.configure(defaults.with(Vd6283Sensor.DARK, true));
        Values dark = frame();
        assertThat(dark.get(Field.counts("visible"))).isEmpty();
        assertThat(dark.amount(Field.counts("dark"))).isBetween(0.002 * visible, 0.003 * visible);
        assertThat(dark.amount(Field.ILLUMINANCE)).isCloseTo(500, withinPercentage(0.2));
        sensor.configure(defaults);
        assertThat(frame().amount(Field.counts("visible"))).isCloseTo(visible, withinPercentage(0.2));
    }

    @Test
    void theLuxFactorChangesOnlyTheLux() {
        sensor = chip.open(wiring, new Calibration(1.2, Optional.empty()), time);
        Values frame = frame();
        assertThat(frame.amount(Field.ILLUMINANCE)).isCloseTo(600, withinPercentage(0.2));
        assertThat(frame.amount(Field.CCT)).isCloseTo(4000, within(20.0));
    }

    @Test
    void aMatrixReplacesTheChipsOwn() {
        ColourMatrix greenAlone = new ColourMatrix(List.of(0.0, 1.0, 0.0, 0.0, 2.0, 0.0, 0.0, 1.0, 0.0));
        sensor = chip.open(wiring, new Calibration(1, Optional.of(greenAlone)), time);
        Values frame = frame();
        assertThat(frame.amount(Field.ILLUMINANCE))
                .isCloseTo(2 * frame.amount(Field.counts("green")), withinPercentage(0.001));
        assertThat(frame.amount(Field.X)).isEqualTo(0.25);
        assertThat(frame.amount(Field.Y)).isEqualTo(0.5);
        assertThat(frame.get(Field.CCT)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noticesAPowerCutBeforeAFrame(boolean configuredSince) {
        cutThePower();
        if (configuredSince) {
            sensor.configure(defaults);
        }
        assertFailsAsReset(Waiter.patient(time));
        sensor.close();
        sensor = chip.open(wiring, Calibration.NONE, time);
        assertThat(frame().amount(Field.ILLUMINANCE)).isCloseTo(500, withinPercentage(0.2));
    }

    @Test
    void noticesAPowerCutDuringAFrame() {
        assertFailsAsReset(pause -> {
            time.sleep(pause);
            cutThePower();
            return true;
        });
    }

    @Test
    void aCancelledFrameIsNeverReturnedLater() {
        assertThat(sensor.measure(pause -> {
                    time.sleep(pause);
                    return false;
                }))
                .isEmpty();
        scene = Scene.of(900);
        assertThat(frame().amount(Field.ILLUMINANCE)).isCloseTo(900, withinPercentage(0.2));
    }

    private void cutThePower() {
        scene = scene.withUnplugged(true);
        assertThatThrownBy(() -> wiring.i2c().read(0)).hasMessageContaining("no answer");
        scene = scene.withUnplugged(false);
    }

    private void assertFailsAsReset(Waiter waiter) {
        assertThatThrownBy(() -> sensor.measure(waiter)).hasFieldOrPropertyWithValue("reason", Reason.RESET);
    }

    private Values frame() {
        return sensor.measure(Waiter.patient(time)).orElseThrow().values();
    }
}
