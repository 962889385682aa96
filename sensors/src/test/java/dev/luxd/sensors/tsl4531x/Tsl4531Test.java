package dev.luxd.sensors.tsl4531x;

import static dev.luxd.sensors.catalog.ChipFixture.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.catalog.ChipFixture;
import dev.luxd.sensors.catalog.RiotTrace;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class Tsl4531Test {
    private final FakeTime time = new FakeTime();
    private final Waiter waiter = Waiter.patient(time);
    private Scene scene = Scene.of(1000);
    private final SimulatedTsl4531 chip = simulate(0xA, 0x29);

    private SimulatedTsl4531 simulate(int id, int address) {
        return new SimulatedTsl4531(id, address, () -> scene, time, () -> 0, Imperfections.NONE);
    }

    @ParameterizedTest
    @CsvSource({"MS_400, 8, 0x9C, 0x63, 25500", "MS_200, 9, 0x34, 0x12, 9320", "MS_100, 10, 0x50, 0xC3, 200000"})
    void luxFollowsTheDatasheet(IntegrationTime integration, int config, int low, int high, int lux) {
        scene = Scene.of(lux);
        Tsl4531 driver = Tsl4531.open(chip, time);
        driver.configure(integration);
        assertThat(driver.measure(waiter).orElseThrow().lux()).hasValue(lux);
        assertThat(chip.read(0x84, 2)).containsExactly(low, high);
        assertThat(chip.read(0x81)).isEqualTo(config);
    }

    @ParameterizedTest
    @CsvSource({
        "8, 0x39, TSL45311",
        "11, 0x39, TSL45311",
        "9, 0x39, TSL45313",
        "10, 0x29, TSL45315",
        "8, 0x29, TSL45317",
        "11, 0x29, TSL45317"
    })
    void disputedIdsAreNamedByTheAddress(int id, int address, String part) {
        assertThat(Tsl4531.open(simulate(id, address), time).part()).isEqualTo(part);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 7, 12, 15})
    void otherIdsAreRefused(int id) {
        assertFails(Reason.WRONG_CHIP, () -> Tsl4531.open(simulate(id, 0x29), time));
    }

    @Test
    void onlyTheFirstConversionIsWaitedFor() {
        Tsl4531 driver = Tsl4531.open(chip, time);
        driver.start();
        assertThat(driver.latest(pause -> false)).isEmpty();
        assertThat(driver.latest(waiter).orElseThrow().lux()).hasValue(1000);
        scene = Scene.of(2000);
        assertThat(driver.latest(pause -> false).orElseThrow().lux()).hasValue(1000);
        time.sleep(Duration.ofMillis(420));
        assertThat(driver.latest(pause -> false).orElseThrow().lux()).hasValue(2000);
    }

    @Test
    void waiterThatReturnsEarlyGivesNoEarlyReading() {
        Waiter returnsEarly = pause -> waiter.pause(Duration.ofMillis(10));
        assertThat(Tsl4531.open(chip, time).measure(returnsEarly).orElseThrow().lux())
                .hasValue(1000);
    }

    @Test
    void oldCountIsNeverScaledByANewMultiplier() {
        Tsl4531 driver = Tsl4531.open(chip, time);
        driver.start();
        driver.latest(waiter);
        driver.configure(IntegrationTime.MS_100);
        assertFails(Reason.NOT_RUNNING, () -> driver.latest(waiter));
        driver.start();
        assertThat(driver.latest(waiter)).contains(new Reading(250, IntegrationTime.MS_100));
    }

    @ParameterizedTest
    @CsvSource({"true, 2", "false, 3"})
    void bothModesNoticeAPowerCutAtTheResetIntegrationTime(boolean lowPower, int mode) {
        ChipFixture fixture = new ChipFixture(new Tsl4531Chip()).open().set("low_power", new Value.Flag(lowPower));
        fixture.measure();
        assertThat(fixture.read(0x80)).isEqualTo(mode);
        fixture.powerCycle();
        assertFails(Reason.RESET, fixture::measure);
    }

    @ParameterizedTest
    @CsvSource({"tsl45311, 0x39", "tsl45313, 0x39", "tsl45315, 0x29", "tsl45317, 0x29"})
    void simulatorAndDriverAgreeWithRiot(String part, int address) throws IOException {
        List<RiotTrace> scenarios = RiotTrace.of(part);
        int id = Integer.parseInt(scenarios.get(0).lines().get(0)[2], 16) >> 4;
        SimulatedTsl4531 riot = null;
        Tsl4531 driver = Tsl4531.open(simulate(id, address), time);
        assertThat(driver.part()).isEqualToIgnoringCase(part);
        int readings = 0;
        for (RiotTrace scenario : scenarios) {
            riot = scenario.fromReset() ? simulate(id, address) : riot;
            if (scenario.name().matches("(read|single-shot)-.*")) {
                int lux = scenario.result("lux", 0);
                scene = Scene.of(lux);
                driver.configure(IntegrationTime.valueOf("MS_" + scenario.name().replaceAll("\\D", "")));
                // RIOT gives full scale as a reading.
                assertThat(driver.measure(waiter).orElseThrow().lux())
                        .isEqualTo(lux == 262_140 ? OptionalInt.empty() : OptionalInt.of(lux));
                readings++;
            }
            scenario.replay(riot, time, command -> command == 0x8A ? 0xF0 : 0xFF);
        }
        assertThat(readings).isEqualTo(4);
    }
}
