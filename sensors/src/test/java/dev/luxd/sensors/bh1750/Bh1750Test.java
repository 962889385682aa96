package dev.luxd.sensors.bh1750;

import static dev.luxd.sensors.catalog.ChipFixture.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.catalog.ChipFixture;
import dev.luxd.sensors.chip.Field;
import java.time.Duration;
import java.util.Collections;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class Bh1750Test {
    private final ChipFixture bus = new ChipFixture(new Bh1750Chip());

    @Test
    void aFrameSendsEverySettingAsAnOpcodeOfItsOwn() {
        bus.open().set("gain", 2).set("exposure", 0.44196).measure();
        bus.commands.clear();
        bus.measure();
        assertThat(bus.commands)
                .containsExactly(0x01, 0x47, 0x7E, 0x21, ChipFixture.NO_COMMAND, ChipFixture.NO_COMMAND);
    }

    @Test
    void theSimulatorGivesTheOldCountUntilTheLongestMeasurementTimeIsOver() {
        bus.open().measure(1000);
        bus.write(0x21);
        bus.time.sleep(Duration.ofMillis(179));
        assertThat(Bh1750.result(bus)).isCloseTo(1200, within(5));
        bus.time.sleep(Duration.ofMillis(1));
        assertThat(Bh1750.result(bus)).isCloseTo(2400, within(5));
    }

    @Test
    void theSimulatorRefusesWhatTheDatasheetForbids() {
        assertThatIllegalStateException().isThrownBy(() -> bus.read(0x10, 2));
        assertThatIllegalStateException().isThrownBy(() -> bus.write(0x42, 0x65));
        assertThatIllegalStateException().isThrownBy(() -> bus.write(0x22));
    }

    @Test
    void aCancelledMeasurementDoesNotLendItsCountToTheNextRange() {
        bus.open().set("exposure", 0.4).measure(1000);
        assertThat(bus.sensor.measure(time -> false)).isEmpty();
        assertThat(bus.set("exposure", 0.06).measure().values().amount(Field.ILLUMINANCE))
                .isCloseTo(1000, withinPercentage(1));
    }

    @Test
    void aChipThatWasLeftRunningIsStopped() {
        bus.write(0x11);
        assertThat(bus.open().measure(1000).values().amount(Field.ILLUMINANCE)).isCloseTo(1000, withinPercentage(1));
    }

    @Test
    void onlyAChangeToOrFromDarknessIsMeasuredTwice() {
        bus.open().set("exposure", 0.2).measure(500);
        assertThat(DoubleStream.of(500, 0, 0, 0.5, 0, 500, 500).mapToInt(this::measurementsInFrame))
                .containsExactly(1, 2, 1, 1, 1, 2, 1);
    }

    @Test
    void everyExposureIsOneMtreg() {
        bus.open();
        for (int mtreg = 31; mtreg <= 254; mtreg++) {
            bus.set("exposure", Bh1750Sensor.EXPOSURE.nearest(0.00174 * mtreg))
                    .commands
                    .clear();
            assertThat(bus.measure().values().get(Field.EXPOSURE)).isEqualTo(bus.settings.get(Field.EXPOSURE));
            assertThat(bus.commands).containsSequence(0x40 + mtreg / 32, 0x60 + mtreg % 32);
        }
    }

    @Test
    void theTypedDriverRefusesAnMtregOutOfRangeAndUseAfterClosing() {
        Bh1750 driver = Bh1750.open(bus, bus.time);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> driver.configure(Mode.H, 30))
                .withMessageContaining("31 to 254");
        assertThatIllegalArgumentException().isThrownBy(() -> driver.configure(Mode.H, 255));
        driver.close();
        assertFails(Reason.CLOSED, () -> driver.configure(Mode.H, 69));
    }

    private int measurementsInFrame(double lux) {
        bus.commands.clear();
        bus.measure(lux);
        return Collections.frequency(bus.commands, 0x20);
    }
}
