package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Clipping;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.server.settings.LuxCalibration;
import dev.luxd.server.settings.SensorSettings;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CalibratedSensorTest {
    /** A default method that is not passed on would silently replace the driver's. */
    @Test
    void passesOnEveryMethodOfASensor() {
        assertThat(Stream.of(CalibratedSensor.class.getDeclaredMethods()).map(java.lang.reflect.Method::getName))
                .containsAll(Stream.of(Sensor.class.getMethods())
                        .map(java.lang.reflect.Method::getName)
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"vd6283", "apds9930", "tsl4531"})
    void aNewFactorAppliesFromTheNextFrameAndIsStored(String chip) {
        SamplerFixture fixture = new SamplerFixture(chip);
        fixture.nextFrame();
        fixture.put(Values.NONE.with(LuxCalibration.FACTOR, 2.5)).join();
        assertThat(fixture.nextFrame().amount(Field.ILLUMINANCE)).isCloseTo(1250, withinPercentage(1));
        assertThat(fixture.stored).isEqualTo(Values.NONE.with(LuxCalibration.FACTOR, 2.5));
        assertThat(fixture.state().settings().isOn(SensorSettings.AUTO)).isTrue();
    }

    @Test
    void thresholdsAreInCalibratedLux() {
        Values configured = Values.NONE
                .with(SensorSettings.INTERVAL, 60)
                .with(LuxCalibration.FACTOR, 2)
                .with(new Field("light_high", Unit.LUX), 1200);
        SamplerFixture fixture = new SamplerFixture("apds9930", configured, Optional.empty());
        fixture.whileParked = () -> fixture.scene = Scene.of(fixture.nanos() > 5_000_000_000L ? 700 : 500);
        fixture.runUntil(() -> fixture.frames().stream().anyMatch(frame -> frame.amount(Field.ILLUMINANCE) > 1200));
        assertThat(Duration.ofNanos(fixture.nanos())).isBetween(Duration.ofSeconds(5), Duration.ofSeconds(6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"apds9950", "apds9960"})
    void aColourChipGivesLuxOnlyOnceItIsCalibrated(String chip) {
        SamplerFixture fixture = new SamplerFixture(chip);
        Values bare = fixture.nextFrame();
        assertThat(bare.get(Field.ILLUMINANCE)).isEmpty();

        fixture.put(Values.NONE.with(LuxCalibration.FACTOR, 500 / bare.amount(Field.LIGHT_LEVEL)))
                .join();
        for (double lux : new double[] {20, 5000}) {
            fixture.scene = Scene.of(lux);
            fixture.runFor(Duration.ofSeconds(3));
            assertThat(fixture.nextFrame().amount(Field.ILLUMINANCE)).isCloseTo(lux, withinPercentage(2));
        }
        fixture.scene = Scene.of(1e6);
        assertThat(fixture.nextFrame().get(Field.ILLUMINANCE)).isEmpty();
    }

    @Test
    void clippedPulsesHaveNoCalibratedLuxEither() {
        SamplerFixture fixture = new SamplerFixture(
                "apds9960",
                Values.NONE.with(LuxCalibration.FACTOR, 30),
                Optional.empty(),
                Imperfections.NONE.withClipping(Clipping.EACH_STEP));
        fixture.scene = Scene.of(8000).withRipple(Ripple.pulses(100, 0.1));
        fixture.runFor(Duration.ofSeconds(5));
        assertThat(fixture.frames())
                .isNotEmpty()
                .allMatch(frame -> frame.isOn(Field.SATURATED)
                        && frame.get(Field.ILLUMINANCE).isEmpty());
    }
}
