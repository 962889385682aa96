package dev.luxd.sensors.tsl2591;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.catalog.ChipFixture;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class Tsl2591Test {
    private final ChipFixture bus = new ChipFixture(new Tsl2591Chip());

    @Test
    void theSimulatorStaysReadyWithAnOldCountUntilItIsSwitchedOff() {
        bus.write(0xA0, 0x03);
        bus.time.sleep(Duration.ofMillis(99));
        assertThat(bus.read(0xB3)).isZero();
        bus.time.sleep(Duration.ofMillis(1));
        int[] first = bus.read(0xB3, 5);
        assertThat(first[0]).isOne();
        bus.scene = Scene.of(9000);
        assertThat(bus.read(0xB3, 5)).isEqualTo(first);
        bus.write(0xA0, 0x00);
        assertThat(bus.read(0xB3)).isZero();
    }

    @Test
    void theSimulatorRefusesTheResetBitAndAChangeOfRangeInMidCycle() {
        assertThatIllegalStateException().isThrownBy(() -> bus.write(0xA1, 0x80));
        bus.write(0xA0, 0x03);
        assertThatIllegalStateException().isThrownBy(() -> bus.write(0xA1, 0x10));
    }

    @Test
    void aChipThatAnotherProgramStartedGivesNoOldCount() {
        bus.open();
        bus.write(0xA0, 0x03);
        bus.time.sleep(Duration.ofSeconds(1));
        assertThat(bus.read(0xB3)).isOne();
        assertThat(bus.measure(900).values().amount(Field.ILLUMINANCE)).isCloseTo(900, withinPercentage(1));
    }

    @Test
    void aCountThatStopsShortOfSixteenBitsIsSaturated() {
        Frame frame = bus.open().set("exposure", 0.1).measure(6000);
        assertThat(frame.raw()).containsEntry("clear", 37_889.0);
        assertThat(frame.values().isOn(Field.SATURATED)).isTrue();
        assertThat(frame.values().only(List.of(Field.ILLUMINANCE, Field.counts("clear"))))
                .isEqualTo(Values.NONE);
    }

    @Test
    void aClippedInfraredChannelIsSaturationAndNotDarkness() {
        assertThat(new Reading(30_000, 65_535, Gain.LOW, IntegrationTime.MS_200).lux())
                .isEmpty();
    }
}
