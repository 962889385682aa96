package dev.luxd.sensors.vd6283;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.vd6283.Vd6283.Mode;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class Vd6283Test {
    private static final Set<Channel> RGB = EnumSet.of(Channel.RED, Channel.GREEN, Channel.BLUE);

    private final FakeTime time = new FakeTime();
    private final Waiter waiter = Waiter.patient(time);
    private Scene scene = Scene.of(500);
    private final SimulatedVd6283 chip = new SimulatedVd6283(() -> scene, time, 1, Imperfections.NONE);
    private final Vd6283 driver = Vd6283.open(chip, time);
    private final InMemoryRegisters memory = new InMemoryRegisters();

    @Test
    void isUsableRightAfterOpening() {
        Reading reading = driver.measure();
        assertThat(reading.exposure()).hasMillis(80);
        assertThat(reading.lux().orElseThrow()).isCloseTo(500, withinPercentage(0.2));
        assertThat(reading.chromaticity().orElseThrow().cct().orElseThrow()).isCloseTo(4000, within(20.0));
        assertThat(driver.uid()).matches("[0-9a-f]{14}");
        assertThat(driver.otpVersion()).isEqualTo(5);
    }

    @Test
    void writesNothingToAnotherChip() {
        memory.put(0x00, 0x44);
        assertThat(new Vd6283Chip().identifies(memory)).isFalse();
        assertThatThrownBy(() -> Vd6283.open(memory, time))
                .hasFieldOrPropertyWithValue("reason", Reason.WRONG_CHIP)
                .hasMessageContaining("0x29 in memory has id 0x44");
        assertThat(memory.writes()).isEmpty();
    }

    @Test
    void givesUpOnAnOtpThatIsBlankOrNeverLoads() {
        memory.put(0x69, 0);
        assertFails(Reason.BAD_CALIBRATION, () -> Vd6283.open(memory, time));
        memory.put(0x5A, 0x02);
        assertFails(Reason.TIMEOUT, () -> Vd6283.open(memory, time));
    }

    @Test
    void givesUpOnAReadingThatNeverComes() {
        Vd6283 stuck = Vd6283.open(memory, time);
        memory.put(0x02, 0x02);
        long start = time.nanos();
        assertFails(Reason.TIMEOUT, stuck::measure);
        assertThat(Duration.ofNanos(time.nanos() - start)).isBetween(Duration.ofMillis(91), Duration.ofMillis(250));
        memory.put(0x02, 0x00);
        assertThat(stuck.measure().counts()).hasSize(6);
    }

    @Test
    void settersReturnWhatTheChipApplies() {
        assertThat(driver.setExposure(Duration.ofMillis(100))).hasNanos(100_800_000);
        assertThat(driver.setExposure(Duration.ZERO)).hasNanos(1_600_000);
        assertThat(driver.setExposure(Duration.ofSeconds(Long.MAX_VALUE))).hasNanos(1_636_800_000);
        assertThat(driver.setInterMeasurement(Duration.ofSeconds(1))).hasNanos(1_004_500_000);
        assertThat(driver.setGain(Channel.IR, 2)).isEqualTo(Gain.X1_67);
        assertThat(driver.gain(Channel.IR)).isEqualTo(Gain.X1_67);
    }

    @Test
    void refusesValuesThatMeanNothing() {
        assertThat(List.<ThrowingCallable>of(
                        () -> driver.setExposure(Duration.ofMillis(-1)),
                        () -> driver.setGain(Channel.RED, -1),
                        () -> driver.setGain(Channel.RED, Double.NaN),
                        () -> driver.setPedestal(8),
                        () -> driver.setSdaDrive(6),
                        () -> driver.start(Mode.SINGLE_SHOT, Set.of()),
                        () -> driver.autoGainFlicker(Channel.CLEAR, FlickerOutput.DIGITAL_PDM, Duration.ZERO, waiter)))
                .allSatisfy(call -> assertThatThrownBy(call).isInstanceOf(IllegalArgumentException.class));
    }

    @Test
    void refusesWhatTheChipCannotTakeWhileRunning() {
        driver.start(Mode.CONTINUOUS, RGB);
        driver.startFlicker(Channel.CLEAR, FlickerOutput.DIGITAL_PDM);
        assertFails(
                Reason.RUNNING,
                () -> driver.setExposure(Duration.ZERO),
                () -> driver.setInterMeasurement(Duration.ZERO),
                () -> driver.setGain(Channel.RED, 5),
                () -> driver.setGain(Channel.CLEAR, 5),
                () -> driver.setPedestal(1),
                () -> driver.setPedestalEnabled(false),
                () -> driver.setDark(true),
                () -> driver.setSdaDrive(4),
                () -> driver.setOtpEnabled(false),
                () -> driver.startFlicker(Channel.IR, FlickerOutput.DIGITAL_PDM),
                driver::measure);
        assertThat(driver.setGain(Channel.IR, 5)).isEqualTo(Gain.X5);
        assertThat(lux(driver.await(waiter))).isCloseTo(500, withinPercentage(0.2));
    }

    @Test
    void refusesCallsWhenStoppedOrClosed() {
        assertFails(Reason.NOT_RUNNING, driver::poll, driver::stop, driver::stopFlicker, () -> driver.await(waiter));
        driver.startFlicker(Channel.CLEAR, FlickerOutput.ANALOG_GPIO2);
        driver.close();
        driver.close();
        assertThat(chip.flicker()).isEmpty();
        assertFails(Reason.CLOSED, driver::measure, driver::poll, driver::exposure, driver::pedestal);
    }

    @Test
    void continuousReadingsKeepTheirPace() {
        Duration pace = driver.setInterMeasurement(Duration.ofSeconds(5));
        driver.start(Mode.CONTINUOUS, RGB);
        driver.await(waiter);
        long first = time.nanos();
        for (int i = 0; i < 10; i++) {
            assertThat(lux(driver.await(waiter))).isCloseTo(500, withinPercentage(0.2));
        }
        assertThat(Duration.ofNanos(time.nanos() - first)).isCloseTo(pace.multipliedBy(10), Duration.ofMillis(30));
    }

    @Test
    void aReadingLeftAtAStopDoesNotPassForTheNext() {
        driver.start(Mode.CONTINUOUS, RGB);
        time.sleep(Duration.ofSeconds(1));
        driver.stop();
        scene = Scene.of(900);
        assertThat(lux(driver.measure(RGB, waiter))).isCloseTo(900, withinPercentage(0.2));
    }

    @ParameterizedTest
    @EnumSource(FlickerOutput.class)
    void measuresLightBesideFlicker(FlickerOutput output) {
        driver.startFlicker(Channel.CLEAR, output);
        Reading reading = driver.measure();
        assertThat(reading.counts()).hasSize(5).doesNotContainKey(Channel.CLEAR);
        assertThat(reading.lux().orElseThrow()).isCloseTo(500, withinPercentage(0.2));
        assertThat(chip.flicker().orElseThrow().output()).isEqualTo(output);
        driver.stopFlicker();
        assertThat(chip.flicker()).isEmpty();
    }

    /** Clear clips from 4,820 lx at a gain of 1, and the peaks are half as bright again as the mean. */
    @ParameterizedTest
    @CsvSource({"1, X66_67", "100, X25", "500, X5", "3000, X1", "20000, X0_71"})
    void flickerAutoGainFindsTheHighestGainThatDoesNotSaturate(double lux, Gain expected) {
        scene = Scene.of(lux).withRipple(Ripple.sine(100, 0.5));
        assertThat(driver.autoGainFlicker(Channel.CLEAR, FlickerOutput.DIGITAL_PDM, Duration.ofMillis(10), waiter))
                .contains(expected);
        assertThat(driver.gain(Channel.CLEAR)).isEqualTo(expected);
    }

    @Test
    void cancelledFlickerAutoGainChangesNothing() {
        assertThat(driver.autoGainFlicker(
                        Channel.CLEAR, FlickerOutput.DIGITAL_PDM, Duration.ofMillis(10), pause -> false))
                .isEmpty();
        assertThat(driver.gain(Channel.CLEAR)).isEqualTo(Gain.X1);
        assertThat(chip.flicker()).isEmpty();
    }

    @Test
    void withoutTheOtpCountsStayRaw() {
        Reading.Count red = driver.measure().count(Channel.RED);
        assertThat(red.calibrated()).isEqualTo(red.raw() * 116 / 128);
        driver.setOtpEnabled(false);
        red = driver.measure().count(Channel.RED);
        assertThat(red.calibrated()).isEqualTo(red.raw());
    }

    @Test
    void aCountThatOnlyItsCorrectionOverflowsIsClipped() {
        memory.put(0x5E, 0xF0);
        memory.put(0x12, 0xE0, 0x00, 0x00);
        Vd6283 generous = Vd6283.open(memory, time);
        generous.setExposure(Duration.ofMillis(200));
        assertThat(generous.measure().saturated()).isTrue();
    }

    @Test
    void aPedestalAtItsResetValueIsNoPowerCutAndHidesNone() {
        driver.setPedestal(5);
        assertThat(driver.measure().lux()).isPresent();
        chip.write(0xFE, 1);
        assertFails(Reason.RESET, driver::measure);
    }

    @Test
    void aResetChipThatIsSlowerThanExpectedIsNoTimeOut() {
        driver.setExposure(Duration.ZERO);
        chip.write(0xFE, 1);
        chip.write(0x1D, 3);
        assertFails(Reason.RESET, driver::measure);
    }

    private static double lux(Optional<Reading> reading) {
        return reading.orElseThrow().lux().orElseThrow();
    }

    private static void assertFails(Reason reason, ThrowingCallable... calls) {
        assertThat(calls).allSatisfy(call -> assertThatThrownBy(call).hasFieldOrPropertyWithValue("reason", reason));
    }
}
