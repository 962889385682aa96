package dev.luxd.sensors.vd6283;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that the simulator reproduces the behaviours of the chip that a driver can easily get wrong. */
class SimulatedVd6283Test {
    private static final int GREEN = 0x12;

    private final FakeTime time = new FakeTime();
    private Scene scene = Scene.of(500);
    private final SimulatedVd6283 chip = new SimulatedVd6283(() -> scene, time, 1, Imperfections.NONE);
    private final Vd6283 driver = Vd6283.open(chip, time);

    @Test
    void aReadingTakesItsExposureAndTheReadout() {
        start(0x01);
        time.sleep(Duration.ofMillis(85));
        assertThat(chip.read(0x02)).isEqualTo(0x02);
        time.sleep(Duration.ofMillis(1));
        assertThat(chip.read(0x02)).isZero();
    }

    @Test
    void continuousDataStayFrozenUntilAcknowledged() {
        start(0x07);
        int first = green();
        scene = Scene.of(1000);
        assertThat(green()).isEqualTo(first);
        chip.write(0x02, 1);
        chip.write(0x02, 0);
        assertThat(green()).isCloseTo(2 * first, withinPercentage(0.2));
    }

    @ParameterizedTest
    @ValueSource(ints = {0x28, 0x6E})
    void aChannelWithoutGainOrDiodesReadsNothing(int register) {
        chip.write(register, 0);
        start(0x01);
        assertThat(green()).isZero();
    }

    @Test
    void aSettingChangedDuringAnExposureSpoilsIt() {
        int right = driver.measure().count(Channel.GREEN).raw();
        start(0x01);
        chip.write(0x25, 0x08);
        assertThat(green()).isNotCloseTo(right, withinPercentage(10));
    }

    @ParameterizedTest
    @CsvSource({"1, 233045", "71, 16546195", "72, 16777215"})
    void clipsAtTheDatasheetsCeiling(int steps, int ceiling) {
        scene = Scene.of(100_000);
        chip.write(0x1E, steps);
        start(0x01);
        assertThat(green()).isEqualTo(ceiling);
    }

    @Test
    void reportsNothingBetweenZeroAndOneCount() {
        scene = Scene.of(0.55);
        List<Integer> raws = Stream.generate(
                        () -> driver.measure().count(Channel.GREEN).raw())
                .limit(100)
                .toList();
        assertThat(raws).contains(0).anyMatch(raw -> raw >= 256).noneMatch(raw -> raw > 0 && raw < 256);
    }

    @Test
    void anExposureIntegratesTheRipple() {
        driver.setExposure(Duration.ofMillis(8));
        time.sleep(Duration.ofNanos(2_000_000_000L - time.nanos()));
        // The exposure is the bright half of one period, whose mean is 1 + 2 / pi.
        scene = Scene.of(2000).withRipple(Ripple.sine(62.5, 1));
        assertThat(driver.measure().lux().orElseThrow()).isCloseTo(2000 * (1 + 2 / Math.PI), withinPercentage(0.3));
    }

    @Test
    void theSaturationCounterIsClearedWhenFlickerStops() {
        scene = Scene.of(20_000);
        driver.startFlicker(Channel.CLEAR, FlickerOutput.DIGITAL_PDM);
        time.sleep(Duration.ofHours(1));
        assertThat(driver.saturationCount()).isEqualTo(0xFFFF);
        driver.stopFlicker();
        assertThat(driver.saturationCount()).isZero();
    }

    private void start(int control) {
        chip.write(0x2E, 0x1F);
        chip.write(0x03, control);
    }

    private int green() {
        time.sleep(Duration.ofSeconds(1));
        int[] data = chip.read(GREEN, 3);
        return data[0] << 16 | data[1] << 8 | data[2];
    }
}
