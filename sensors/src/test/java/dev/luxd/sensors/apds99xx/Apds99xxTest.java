package dev.luxd.sensors.apds99xx;

import static dev.luxd.sensors.catalog.ChipFixture.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.catalog.ChipFixture;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.tsl4531x.Tsl4531Chip;
import java.time.Duration;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class Apds99xxTest {
    private final FakeTime time = new FakeTime();
    private final Waiter waiter = Waiter.patient(time);
    private final FixedOptics optics = new FixedOptics(100, 1000, 100);
    private SimulatedApds99xx chip;

    private Apds99xx open(Variant variant) {
        chip = new SimulatedApds99xx(variant, optics, time);
        return Apds99xx.open(chip, variant, time);
    }

    private Reading measure(Variant variant, int steps, double gain, int... counts) {
        optics.light = counts;
        Apds99xx driver = open(variant);
        driver.configure(Config.defaults(variant).withLight(steps, gain));
        return driver.measure(waiter).orElseThrow();
    }

    /** The simulator, with the values read from one register altered. */
    private I2cDevice altering(int command, IntUnaryOperator change) {
        return new I2cDevice() {
            @Override
            public void write(int register, int... data) {
                chip.write(register, data);
            }

            @Override
            public int[] read(int register, int length) {
                return IntStream.of(chip.read(register, length))
                        .map(b -> register == command ? change.applyAsInt(b) : b)
                        .toArray();
            }

            @Override
            public String location() {
                return chip.location();
            }

            @Override
            public void close() {}
        };
    }

    @ParameterizedTest
    @CsvSource({
        "APDS9900, 64, 1, 5000, 525, 549.047",
        "APDS9900, 37, 16, 20000, 9000, 18.911",
        "APDS9901, 19, 120, 1200, 150, 3.483",
        "APDS9930, 64, 1, 5000, 525, 586.607",
        "APDS9930, 37, 16, 20000, 9000, 52.043",
        "APDS9930, 19, 120, 1200, 150, 3.769",
        "APDS9900, 37, 8, 1000, 600, 0",
        "APDS9930, 37, 8, 1000, 600, 0"
    })
    void luxFollowsTheDatasheet(Variant variant, int steps, double gain, int clear, int ir, double lux) {
        assertThat(measure(variant, steps, gain, clear, ir).lux()).hasValueCloseTo(lux, within(0.0005));
    }

    @ParameterizedTest
    @CsvSource({
        "APDS9950, 42, 4, 5000, 12.401",
        "APDS9950, 64, 16, 20000, 8.138",
        "APDS9960, 37, 4, 5000, 12.152",
        "APDS9960, 64, 64, 20000, 1.756"
    })
    void colourPartsGiveALevelAndNoLux(Variant variant, int steps, double gain, int clear, double level) {
        Reading reading = measure(variant, steps, gain, clear, 1, 2, 3);
        assertThat(reading.level()).hasValueCloseTo(level, within(0.0005));
        assertThat(reading.lux()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "APDS9900, 10, 10239",
        "APDS9930, 37, 37887",
        "APDS9930, 65, 65535",
        "APDS9950, 10, 10240",
        "APDS9960, 10, 10241"
    })
    void sunlightIsSaturatedAndBlindsProximity(Variant variant, int steps, int fullScale) {
        Reading reading = measure(variant, steps, 1, 99_999, 99_999);
        assertThat(reading.count(Channel.CLEAR)).isEqualTo(fullScale);
        assertThat(reading.saturated()).isTrue();
        assertThat(reading.lux()).isEmpty();
        assertThat(reading.level()).isEmpty();
        assertThat(reading.proximity()).isEmpty();
    }

    @Test
    void oneCountBelowFullScaleIsAReading() {
        assertThat(measure(Variant.APDS9930, 10, 1, 10_238, 100).lux()).isPresent();
    }

    @Test
    void analogSaturationOfThe9960CountsToo() {
        open(Variant.APDS9960);
        Reading reading = Apds99xx.open(altering(0x93, status -> status | 0xC0), Variant.APDS9960, time)
                .measure(waiter)
                .orElseThrow();
        assertThat(reading.saturated()).isTrue();
        assertThat(reading.proximity()).isEmpty();
    }

    @Test
    void reducedGainIsTheAglBitAtGainCodeZero() {
        assertThat(measure(Variant.APDS9930, 64, 0.16, 5000, 525).lux()).hasValueCloseTo(586.607 / 0.16, within(0.01));
        assertThat(chip.read(0xAD, 3)).containsExactly(0x04, 8, 0x20);
    }

    @ParameterizedTest
    @ValueSource(ints = {0xA8, 0x9C, 0x9E})
    void knownClonesAreAcceptedAndNamed(int id) {
        open(Variant.APDS9960);
        Sensor sensor =
                new Apds99xxChip(Variant.APDS9960).open(Wiring.of(altering(0x92, real -> id)), Calibration.NONE, time);
        assertThat(sensor.identity().get(Sensor.REVISION))
                .contains(new Value.Text("clone with id 0x" + Integer.toHexString(id)));
        assertFails(Reason.WRONG_CHIP, () -> Apds99xx.open(altering(0x92, real -> 0x9F), Variant.APDS9960, time));
    }

    @Test
    void mislabelledBoardIsToldItsRealName() {
        open(Variant.APDS9930);
        assertThatThrownBy(() -> Apds99xx.open(chip, Variant.APDS9960, time))
                .hasMessageContaining("name the chip apds9930");
    }

    @Test
    void idIsReadAgainAfterTheSupplyDelay() {
        ChipFixture fixture = new ChipFixture(new Apds99xxChip(Variant.APDS9960));
        long awake = fixture.time.nanos() + 5_700_000;
        fixture.beforeTransfer = () -> fixture.scene = fixture.scene.withUnplugged(fixture.time.nanos() < awake);
        assertThat(Apds99xx.open(fixture, Variant.APDS9960, fixture.time).id()).isEqualTo(0xAB);
    }

    @Test
    void scanSendsATslNoCommandWithAReservedBit() {
        ChipFixture tsl = new ChipFixture(new Tsl4531Chip());
        assertThat(new Apds99xxChip(Variant.APDS9930).identifies(tsl)).isFalse();
        assertThat(tsl.commands).isNotEmpty().allMatch(command -> (command & 0xF0) == 0x80);
    }

    @Test
    void thresholdThatLooksLikeATslIdDoesNotMisleadAScan() {
        Apds99xx driver = open(Variant.APDS9930);
        driver.start(Optional.empty(), Optional.of(new Threshold(0, 0xA0, 1)));
        driver.close();
        assertThat(new Tsl4531Chip().identifies(chip)).isFalse();
        assertThat(new Apds99xxChip(Variant.APDS9930).identifies(chip)).isTrue();
    }

    @Test
    void conversionThatOutlastsAPowerDownIsNotTakenForTheNext() {
        ChipFixture fixture = new ChipFixture(new Apds99xxChip(Variant.APDS9930));
        Apds99xx first = Apds99xx.open(fixture, Variant.APDS9930, fixture.time);
        first.configure(first.config().withLight(200, 8));
        first.powerUp();
        fixture.time.sleep(Duration.ofMillis(50));
        Apds99xx second = Apds99xx.open(fixture, Variant.APDS9930, fixture.time);
        assertThat(second.measure(fixture.waiter).orElseThrow().lux()).hasValueCloseTo(500.0, withinPercentage(1));

        second.powerUp();
        fixture.time.sleep(Duration.ofMillis(50));
        second.configure(second.config().withLight(20, 8));
        second.start(Optional.of(new Threshold(0, 0xFFFF, 1)), Optional.empty());
        assertThat(second.latest()).isEmpty();
        fixture.time.sleep(Duration.ofMillis(100));
        assertThat(second.latest().orElseThrow().lux()).hasValueCloseTo(500.0, withinPercentage(1));
    }

    @ParameterizedTest
    @EnumSource(Variant.class)
    void runningChipHasNoReadingBeforeItsFirstCycleAndKeepsItsLast(Variant variant) {
        Apds99xx driver = open(variant);
        assertFails(Reason.NOT_RUNNING, driver::latest);
        driver.configure(driver.config().withWait(100, true));
        driver.start(Optional.of(new Threshold(1000, 1000, 1)), Optional.empty());
        time.sleep(variant.step().multipliedBy(1200));
        assertThat(driver.latest()).isEmpty();
        time.sleep(Duration.ofMillis(400));
        assertThat(driver.latest()).isPresent().isEqualTo(driver.latest());
        assertThat(driver.pending()).as("equality is inside").isEmpty();
    }

    @ParameterizedTest
    @EnumSource(Variant.class)
    void interruptsPersistLatchAndClearOneByOne(Variant variant) {
        Apds99xx driver = open(variant);
        driver.start(Optional.of(new Threshold(0, 999, 5)), Optional.of(new Threshold(0, 99, 2)));
        time.sleep(Duration.ofMillis(50));
        assertThat(chip.await(Duration.ZERO)).isFalse();
        time.sleep(Duration.ofMillis(400));
        assertThat(driver.pending()).containsExactly(Interrupt.PROXIMITY);
        time.sleep(Duration.ofMillis(150));
        assertThat(driver.pending()).containsExactly(Interrupt.LIGHT, Interrupt.PROXIMITY);
        driver.clear(Interrupt.PROXIMITY);
        assertThat(driver.pending()).containsExactly(Interrupt.LIGHT);
        assertThat(chip.await(Duration.ZERO)).isTrue();
        driver.clear(Interrupt.LIGHT);
        assertThat(chip.await(Duration.ZERO)).isFalse();
    }

    @ParameterizedTest
    @EnumSource(Variant.class)
    void chipIsOffAfterAMeasurementAndAfterClose(Variant variant) {
        Apds99xx driver = open(variant);
        driver.measure(waiter);
        assertThat(chip.read(0x80) & 0x01).isZero();
        driver.powerUp();
        driver.close();
        assertThat(chip.read(0x80)).isZero();
    }

    @Test
    void impossibleSettingsAreRefused() {
        Apds99xx driver = open(Variant.APDS9960);
        Config config = driver.config();
        Stream.<Runnable>of(
                        () -> config.withLight(0, 1),
                        () -> config.withWait(257, false),
                        () -> new Threshold(2, 1, 1),
                        () -> driver.configure(config.withLight(10, 8)),
                        () -> driver.configure(config.withProximity(65, LedDrive.MA_50, 1)),
                        () -> driver.configure(config.withProximity(8, LedDrive.MA_50, 3)),
                        () -> driver.start(Optional.of(new Threshold(0, 1, 4)), Optional.empty()),
                        () -> driver.start(Optional.empty(), Optional.of(new Threshold(0, 256, 1))),
                        () -> driver.start(Optional.empty(), Optional.of(new Threshold(0, 255, 16))))
                .forEach(call -> assertThatIllegalArgumentException().isThrownBy(call::run));
        assertThat(driver.config()).isEqualTo(config);
    }

    @Test
    void simulatorKeepsTheTrapsOfTheCommandByte() {
        measure(Variant.APDS9930, 64, 1, 0x1388, 0);
        assertThat(chip.read(0x94, 2)).containsExactly(0x88, 0x88);
        assertThat(chip.read(0xB4, 2)).containsExactly(0x88, 0x13);
        open(Variant.APDS9960);
        assertThatThrownBy(() -> chip.write(0xA0, 0x03)).isInstanceOf(IllegalStateException.class);
    }
}
