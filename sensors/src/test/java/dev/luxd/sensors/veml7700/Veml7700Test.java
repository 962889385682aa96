package dev.luxd.sensors.veml7700;

import static dev.luxd.sensors.catalog.ChipFixture.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.catalog.ChipFixture;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class Veml7700Test {
    private final ChipFixture bus = new ChipFixture(Veml7700Chip.VEML7700);

    @Test
    void theSimulatorGivesAnOldCountAfterTwiceTheNewTime() {
        double before = bus.open().measure(500).raw().get("visible");
        bus.write(0x00, 0x01, 0x18);
        bus.write(0x00, 0x00, 0x18);
        bus.time.sleep(Duration.ofMillis(205));
        assertThat((double) Registers.read(bus, 0x04)).isEqualTo(before);
        bus.time.sleep(Duration.ofMillis(200));
        assertThat((double) Registers.read(bus, 0x04)).isCloseTo(2 * before, withinPercentage(1));
    }

    @Test
    void theSimulatorRefusesAChangeOfRangeWhileItRuns() {
        bus.write(0x00, 0x00, 0x10);
        assertThatIllegalStateException().isThrownBy(() -> bus.write(0x00, 0x00, 0x18));
    }

    @Test
    void aChipThatLinuxLeftRunningWithPowerSavingIsTakenOver() {
        bus.write(0x03, 0x07, 0x00);
        bus.write(0x00, 0xC0, 0x08);
        bus.time.sleep(Duration.ofSeconds(2));
        assertThat(lux(bus.open().measure(3000))).isCloseTo(3000, withinPercentage(1));
        assertThat(Registers.read(bus, 0x03)).isZero();
    }

    @Test
    void aPowerCutIsNoticedInTheRangeThatTheChipResetsTo() {
        bus.open().set("gain", 1).measure(50);
        bus.powerCycle();
        assertFails(Reason.RESET, bus::measure);
    }

    @Test
    void aRangeIsStillNewAfterACancelledMeasurement() {
        bus.open().measure(500);
        assertThat(bus.set("gain", 0.25).sensor.measure(time -> time.toMillis() < 200 && bus.waiter.pause(time)))
                .isEmpty();
        assertThat(lux(bus.measure(2000))).isCloseTo(2000, withinPercentage(1));
    }

    @Test
    void settingsThatLeaveTheRangeAloneDoNotSlowTheNextFrame() {
        bus.open().measure();
        long start = bus.time.nanos();
        bus.set("correction", new Value.Flag(false)).measure();
        assertThat(Duration.ofNanos(bus.time.nanos() - start)).isEqualTo(Duration.ofMillis(205));
    }

    @Test
    void aClippedWhiteChannelIsLeftOutAndLuxIsKept() {
        Values frame =
                bus.open().set("gain", 0.25).set("exposure", 0.8).measure(2000).values();
        assertThat(frame.get(Field.counts("white"))).isEmpty();
        assertThat(frame.amount(Field.ILLUMINANCE)).isCloseTo(2000, withinPercentage(1));
    }

    @Test
    void anUnknownIdIsAcceptedAndShown() {
        assertThat(bus.open().sensor.identity()).isEqualTo(Values.NONE);
        I2cDevice older = withId(0x00, 0x00);
        Sensor sensor = Veml7700Chip.VEML7700.open(Wiring.of(older), Calibration.NONE, bus.time);
        assertThat(sensor.identity().get(Sensor.REVISION)).contains(new Value.Text("unknown id 0x0000"));
        assertThat(lux(sensor.measure(bus.waiter).orElseThrow())).isCloseTo(500, withinPercentage(1));
        assertThat(Veml7700Chip.VEML7700.identifies(older)).isFalse();
    }

    @Test
    void onlyTheVeml6030HasTheIdOfTheSecondAddress() {
        assertThat(Veml7700Chip.VEML6030.identifies(withId(0x81, 0xD4))).isTrue();
        assertThat(Veml7700Chip.VEML7700.identifies(withId(0x81, 0xD4))).isFalse();
    }

    private static double lux(Frame frame) {
        return frame.values().amount(Field.ILLUMINANCE);
    }

    private I2cDevice withId(int... id) {
        return new I2cDevice() {
            @Override
            public void write(int command, int... data) {
                bus.write(command, data);
            }

            @Override
            public int[] read(int command, int length) {
                return command == 0x07 ? id : bus.read(command, length);
            }

            @Override
            public String location() {
                return bus.location();
            }

            @Override
            public void close() {}
        };
    }
}
