package dev.luxd.sensors.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.catalog.I2cScanner.Finding;
import dev.luxd.sensors.chip.Chip;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class I2cScannerTest {
    private final Map<Integer, ChipFixture> chips = new HashMap<>();
    private final Map<Integer, Reason> refusals = new HashMap<>();
    private boolean somethingAt28;

    @Test
    void everyChipWithAnIdIsFoundAndNoneIsWrittenTo() {
        Map<Integer, String> bus =
                Map.of(0x20, "vd6283", 0x39, "apds9930", 0x29, "tsl2591", 0x10, "veml7700", 0x48, "veml6030");
        bus.forEach(this::attach);
        assertThat(scan())
                .containsExactlyInAnyOrderElementsOf(bus.keySet().stream()
                        .map(address -> new Finding.Identified(address, chip(bus.get(address))))
                        .toList());
        assertThat(chips.values()).allMatch(device -> device.writes == 0);
    }

    @ParameterizedTest
    @ValueSource(ints = {0x23, 0x5C})
    void aBh1750IsOnlyGuessedAndIsSentNoByte(int address) {
        ChipFixture device = attach(address, "bh1750");
        assertThat(scan()).containsExactly(new Finding.Guessed(address, chip("bh1750")));
        assertThat(device.commands).containsExactly(ChipFixture.NO_COMMAND);
    }

    @Test
    void aTsl2591ThatAnswersAt28IsNotSentTheIdCommandOfATsl4531() {
        somethingAt28 = true;
        ChipFixture device = attach(0x29, "tsl2591");
        assertThat(scan()).containsExactly(new Finding.Identified(0x29, chip("tsl2591")));
        assertThat(device.commands).containsExactly(0xB2);
    }

    @Test
    void aTsl4531IsNotSentTheIdCommandOfATsl2591() {
        ChipFixture device = attach(0x29, "tsl4531");
        assertThat(scan()).containsExactly(new Finding.Identified(0x29, chip("tsl4531")));
        assertThat(device.commands).startsWith(0x8A).doesNotContain(0xB2);
    }

    @Test
    void aTsl4531IsFoundBesideAnotherChipAt28() {
        somethingAt28 = true;
        attach(0x29, "tsl4531");
        assertThat(scan()).containsExactly(new Finding.Identified(0x29, chip("tsl4531")));
    }

    @Test
    void aHeldAddressAndAnUnknownChipAreReported() {
        refusals.putAll(Map.of(0x28, Reason.BUSY, 0x23, Reason.BUSY));
        attach(0x29, "apds9960");
        assertThat(scan())
                .containsExactly(
                        new Finding.Unknown(0x29, chips.get(0x29).location(), "0x00 at 0x8a, 0x00 at 0xb2"),
                        new Finding.Busy(0x23, "refused"));
    }

    @Test
    void aBusThatCannotBeUsedEndsTheScan() {
        refusals.put(0x20, Reason.NO_PERMISSION);
        ChipFixture.assertFails(Reason.NO_PERMISSION, this::scan);
    }

    private static Chip chip(String name) {
        return Chips.named(name).orElseThrow();
    }

    private ChipFixture attach(int address, String name) {
        return chips.computeIfAbsent(address, free -> new ChipFixture(chip(name)));
    }

    private List<Finding> scan() {
        return new I2cScanner(address -> {
                    if (refusals.containsKey(address)) {
                        throw new SensorException(refusals.get(address), "refused");
                    }
                    // This simulator answers a read without a command byte, unless it is unplugged.
                    ChipFixture other = new ChipFixture(chip("bh1750"));
                    other.scene = other.scene.withUnplugged(!(somethingAt28 && address == 0x28));
                    return chips.getOrDefault(address, other);
                })
                .scan();
    }
}
