package dev.luxd.sensors.catalog;

import static dev.luxd.sensors.catalog.ChipFixture.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Description.Feature;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.ranging.AutoRange;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What a server relies on, shown for every chip in the catalog through its real driver on its simulator. */
@ParameterizedClass
@MethodSource("names")
class ChipContractTest {
    private static final Duration INTERVAL = Duration.ofSeconds(1);

    /** Their drivers send every setting with every frame, so a power cut between frames does no harm. */
    private static final Set<String> SET_UP_FOR_EACH_FRAME = Set.of("bh1750", "tsl2591");

    /** Their drivers wait for a fixed time, and so cannot time out. */
    private static final Set<String> WITHOUT_READY_FLAG = Set.of("tsl4531", "bh1750", "veml7700", "veml6030");

    /** They share an id, and are opened without it, because it is unproven on older parts. */
    private static final Set<String> WITH_UNPROVEN_ID = Set.of("veml7700", "veml6030");

    @Parameter
    String name;

    private Chip chip;
    private Description description;
    private Field primary;
    private ChipFixture fixture;

    static Stream<String> names() {
        return Chips.all().stream().map(Chip::name);
    }

    @BeforeEach
    void simulate() {
        chip = Chips.named(name).orElseThrow();
        description = chip.description();
        primary = description.readings().get(0);
        fixture = new ChipFixture(chip);
    }

    @Test
    void descriptionIsConsistent() {
        List<Field> settings =
                description.settings().stream().map(Setting::field).toList();
        assertThat(names().filter(name::equals)).hasSize(1);
        assertThat(chip.addresses()).isNotEmpty().allMatch(address -> address >= 0x08 && address <= 0x77);
        assertThat(primary).isIn(Field.ILLUMINANCE, Field.counts("clear"));
        assertThat(description.readings()).contains(Field.SATURATED);
        assertThat(Stream.concat(description.readings().stream(), settings.stream())
                        .map(Field::name))
                .doesNotHaveDuplicates()
                .doesNotContain("interval", "auto")
                .allMatch(field -> field.matches("[a-z]+(_[a-z]+)*"));
        assertThat(settings).contains(Field.EXPOSURE);
        assertThat(settings.stream().filter(field -> field.name().matches("gain(_.*)?")))
                .containsExactlyInAnyOrderElementsOf(description.gains());
        assertThat(description.channels())
                .anyMatch(Description.Channel::primary)
                .allMatch(channel -> description.readings().contains(Field.counts(channel.name())));
        assertThat(description.settings())
                .allSatisfy(
                        setting -> assertThat(setting.snap(setting.initial())).contains(setting.initial()));
        assertThat(chip.conflict(description.defaults())).isEmpty();
        assertThat(fixture.pin().isPresent()).isEqualTo(description.features().contains(Feature.INTERRUPT));
    }

    @Test
    void frameHoldsWhatIsDescribed() {
        Frame frame = fixture.open().measure(200);
        List<Field> described = new ArrayList<>(description.readings());
        described.addAll(description.gains());
        described.add(Field.EXPOSURE);
        if (description.features().contains(Feature.PROXIMITY)) {
            described.add(Field.PROXIMITY);
        }
        List<Field> fields = List.copyOf(frame.values().entries().keySet());
        assertThat(described).containsSubsequence(fields);
        assertThat(fields)
                .startsWith(primary)
                .contains(Field.SATURATED)
                .containsAll(described.subList(description.readings().size(), described.size()));
        assertThat(description.channels()).allMatch(channel -> fields.contains(Field.counts(channel.name())));
        assertThat(frame.raw().keySet())
                .containsExactlyInAnyOrderElementsOf(description.channels().stream()
                        .map(Description.Channel::name)
                        .toList());
    }

    @Test
    void everyFrameShowsTheSceneOfItsOwnTime() {
        double first = reading(fixture.open().measure(300));
        if (primary.equals(Field.ILLUMINANCE)) {
            assertThat(first).isCloseTo(300, withinPercentage(2));
        }
        fixture.sensor.idle(INTERVAL, fixture.waiter);
        assertThat(reading(fixture.measure(900))).isCloseTo(3 * first, withinPercentage(2));
        assertThat(reading(fixture.measure(150))).isCloseTo(first / 2, withinPercentage(2));
    }

    @Test
    void frameTakesItsExposureAndNoLongerThanDescribed() {
        fixture.open().measure();
        long start = fixture.time.nanos();
        fixture.measure();
        double exposure = fixture.settings.amount(Field.EXPOSURE);
        assertThat(Duration.ofNanos(fixture.time.nanos() - start))
                .isBetween(Duration.ofNanos(Math.round(exposure * 1e9)), description.frameTime(exposure));
    }

    @Test
    void luxFactorScalesTheIlluminanceAlone() {
        Values plain = new ChipFixture(chip).open().measure().values();
        Values scaled = fixture.open(Optional.empty(), new Calibration(2.5, Optional.empty()))
                .measure()
                .values();
        assertThat(scaled.amount(primary))
                .isCloseTo(
                        plain.amount(primary) * (primary.equals(Field.ILLUMINANCE) ? 2.5 : 1), withinPercentage(0.01));
        Field counts = Field.counts(description.channels().get(0).name());
        assertThat(scaled.amount(counts)).isEqualTo(plain.amount(counts));
    }

    @Test
    void exposureAndGainApplyToTheVeryNextFrame() {
        Frame before = fixture.open().measure(200);
        fixture.set("exposure", fixture.settings.amount(Field.EXPOSURE) / 2);
        description.gains().forEach(gain -> fixture.set(gain.name(), higherGain(gain)));
        Frame after = fixture.measure();
        for (Description.Channel channel : description.channels()) {
            assertThat(after.raw().get(channel.name()) / sensitivity(fixture.settings, channel))
                    .as(channel.name())
                    .isCloseTo(
                            before.raw().get(channel.name()) / sensitivity(before.values(), channel),
                            withinPercentage(3));
            assertThat(sensitivity(after.values(), channel)).isEqualTo(sensitivity(fixture.settings, channel));
        }
    }

    @Test
    void everySettingWorksAtBothEnds() {
        fixture.open();
        for (Setting setting : description.settings()) {
            for (Value value : ends(setting)) {
                fixture.apply(description.defaults()).set(setting.field().name(), value);
                assertThat(fixture.settings.get(setting.field())).contains(value);
                assertThat(fixture.measure(5).values().get(primary))
                        .as("%s = %s", setting.field(), value)
                        .isPresent();
                assertThat(fixture.sensor.idle(INTERVAL, fixture.waiter))
                        .as("steady light, %s = %s", setting.field(), value)
                        .isEmpty();
            }
        }
    }

    @Test
    void saturatedFrameHasNoPrimaryReading() {
        Values values = fixture.open().measure(5e6).values();
        assertThat(values.isOn(Field.SATURATED)).isTrue();
        assertThat(values.only(List.of(primary, Field.ILLUMINANCE, Field.CCT))).isEqualTo(Values.NONE);
        assertThat(fixture.measure(100).values().get(Field.SATURATED)).contains(new Value.Flag(false));
    }

    @Test
    void darknessReadsAsNextToNothing() {
        assertThat(reading(fixture.open().measure(0))).isBetween(0.0, 1.0);
    }

    @Test
    void cancelledFrameEndsAtOnceAndDoesNotAffectTheNext() {
        double expected = reading(fixture.open().measure(200));
        fixture.scene = Scene.of(900);
        long start = fixture.time.nanos();
        assertThat(fixture.sensor.measure(time -> time.toMillis() < 20 && fixture.waiter.pause(time)))
                .isEmpty();
        assertThat(fixture.sensor.idle(INTERVAL, time -> false)).isEmpty();
        assertThat(Duration.ofNanos(fixture.time.nanos() - start)).isLessThan(Duration.ofMillis(20));
        fixture.time.sleep(INTERVAL);
        assertThat(reading(fixture.measure(200))).isCloseTo(expected, withinPercentage(2));
    }

    @Test
    void powerCutBetweenFramesIsAResetOrHarmless() {
        double before = reading(fixture.open().set("exposure", 0.2).measure());
        fixture.powerCycle();
        if (SET_UP_FOR_EACH_FRAME.contains(name)) {
            assertThat(reading(fixture.measure())).isCloseTo(before, withinPercentage(2));
        } else {
            assertFails(Reason.RESET, fixture::measure);
        }
    }

    @Test
    void powerCutDuringAFrameIsAResetOrMeasuredAgain() {
        double before = reading(fixture.open().measure());
        AtomicBoolean wasCut = new AtomicBoolean();
        Waiter cuttingOnce = time -> {
            if (time.toMillis() >= 20 && !wasCut.getAndSet(true)) {
                fixture.powerCycle();
            }
            return fixture.waiter.pause(time);
        };
        if (hasRegisters()) {
            assertFails(Reason.RESET, () -> fixture.sensor.measure(cuttingOnce));
        } else {
            assertThat(reading(fixture.sensor.measure(cuttingOnce).orElseThrow()))
                    .isCloseTo(before, withinPercentage(2));
        }
        assertThat(wasCut).isTrue();
    }

    @Test
    void powerCutAtAnyTransferOfOpeningNeverGivesAWrongFrame() {

        int opening = fixture.open().commands.size();
        assertCutsAreNoticedOrHarmless(
                0, opening, reading(fixture.set("exposure", 0.2).measure()));
    }

    @Test
    void powerCutAtAnyTransferOfSettingOrMeasuringNeverGivesAWrongFrame() {
        int opening = fixture.open().commands.size();
        fixture.set("exposure", 0.2).measure();
        double expected = reading(fixture.measure());
        assertCutsAreNoticedOrHarmless(opening, fixture.commands.size(), expected);
    }

    private void assertCutsAreNoticedOrHarmless(int from, int to, double expected) {
        for (int at = from; at < to; at++) {
            ChipFixture cut = new ChipFixture(chip);
            int transfer = at;
            cut.beforeTransfer = () -> {
                if (cut.commands.size() == transfer) {
                    cut.powerCycle();
                }
            };
            try {
                cut.open().set("exposure", 0.2);
                assertThat(List.of(reading(cut.measure()), reading(cut.measure())))
                        .as("cut before transfer %d", at)
                        .allSatisfy(reading -> assertThat(reading).isCloseTo(expected, withinPercentage(2)));
            } catch (SensorException noticed) {
                assertThat(noticed.reason())
                        .as("cut before transfer %d", at)
                        .isIn(Reason.RESET, Reason.TIMEOUT, Reason.BAD_CALIBRATION);
            }
        }
    }

    @Test
    void unpluggedChipFailsAndOpensAgainWhenItIsBack() {
        double expected = reading(fixture.open().measure());
        fixture.scene = fixture.scene.withUnplugged(true);
        assertFails(Reason.NO_ANSWER, fixture::measure);
        fixture.sensor.close();
        assertFails(Reason.NO_ANSWER, fixture::open);
        fixture.scene = fixture.scene.withUnplugged(false);
        assertThat(reading(fixture.open().measure())).isCloseTo(expected, withinPercentage(2));
    }

    @Test
    void stuckChipIsNeverWaitedForLong() {
        double before = reading(fixture.open().measure());
        fixture.stuck = true;
        long start = fixture.time.nanos();
        if (WITHOUT_READY_FLAG.contains(name)) {
            assertThat(reading(fixture.measure())).isCloseTo(before, withinPercentage(2));
        } else {
            assertFails(Reason.TIMEOUT, fixture::measure);
        }
        assertThat(Duration.ofNanos(fixture.time.nanos() - start)).isLessThan(Duration.ofSeconds(2));
    }

    @Test
    void onlyItsOwnSimulatorIsIdentifiedOrWrittenTo() {
        boolean refusesOtherIds = chip.hasId() && !WITH_UNPROVEN_ID.contains(name);
        for (Chip other : Chips.all().stream().filter(Chip::hasId).toList()) {
            ChipFixture device = new ChipFixture(other);
            boolean sameId = other == chip || WITH_UNPROVEN_ID.containsAll(List.of(name, other.name()));
            assertThat(chip.identifies(device)).as(other.name()).isEqualTo(sameId);
            if (refusesOtherIds && !sameId) {
                assertFails(Reason.WRONG_CHIP, () -> chip.open(Wiring.of(device), Calibration.NONE, device.time));
            }
            assertThat(device.writes).as(other.name()).isZero();
        }
    }

    @Test
    void presenceCheckWritesNothingAndNoticesAnAbsentChip() {
        chip.checkPresence(fixture);
        assertThat(fixture.writes).isZero();
        fixture.scene = fixture.scene.withUnplugged(true);
        assertFails(Reason.NO_ANSWER, () -> chip.checkPresence(fixture));
    }

    @Test
    void closeStopsEvenACancelledMeasurement() {
        ChipFixture other = new ChipFixture(chip).open();
        for (ChipFixture each : List.of(fixture.open(), other)) {
            each.measure();
            each.sensor.measure(time -> time.toMillis() < 20 && each.waiter.pause(time));
            each.sensor.close();
            each.time.sleep(INTERVAL);
            registers(each);
        }
        other.scene = Scene.of(50);
        fixture.time.sleep(INTERVAL);
        other.time.sleep(INTERVAL);
        assertThat(registers(other))
                .as("a chip that is off does not see the light")
                .isEqualTo(registers(fixture));
        assertFails(Reason.CLOSED, fixture::measure);
    }

    @Test
    void automaticRangingSettlesWithinThreeFramesAndStays() {
        AutoRange ranging = new AutoRange(description);
        fixture.open();
        double perLux = light(fixture.measure(500)) / 500;
        for (double lux : new double[] {5000, 100, 5000, 2000, 200}) {
            for (int i = 0; i < 2; i++) {
                fixture.apply(ranging.next(fixture.settings, fixture.measure(lux), INTERVAL));
            }
            for (int i = 0; i < 5; i++) {
                Frame frame = fixture.measure(lux);
                assertThat(light(frame)).as("%s lx", lux).isCloseTo(lux * perLux, withinPercentage(2));
                assertThat(ranging.next(fixture.settings, frame, INTERVAL))
                        .as("%s lx", lux)
                        .isEqualTo(fixture.settings);
            }
        }
    }

    private double reading(Frame frame) {
        return frame.values().amount(primary);
    }

    /** The primary reading in a measure that does not depend on the range. */
    private double light(Frame frame) {
        return reading(frame)
                / (primary.equals(Field.ILLUMINANCE)
                        ? 1
                        : sensitivity(frame.values(), description.channels().get(0)));
    }

    private static double sensitivity(Values values, Description.Channel channel) {
        return values.amount(Field.EXPOSURE)
                * channel.gain().map(values::amount).orElse(1.0);
    }

    /** The lowest gain that is at least twice the present one. */
    private double higherGain(Field gain) {
        return description.settings().stream()
                .filter(setting -> setting.field().equals(gain))
                .flatMap(setting -> ((Setting.Steps) setting).steps().stream())
                .filter(step -> step >= 2 * fixture.settings.amount(gain))
                .findFirst()
                .orElseThrow();
    }

    private boolean hasRegisters() {
        return !name.equals("bh1750");
    }

    private int[] registers(I2cDevice device) {
        return hasRegisters() ? IntStream.range(0, 0x100).map(device::read).toArray() : device.receive(2);
    }

    private static List<Value> ends(Setting setting) {
        if (setting instanceof Setting.Range range) {
            return List.of(new Value.Quantity(range.min()), new Value.Quantity(range.max()));
        }
        if (setting instanceof Setting.Steps list) {
            return List.of(
                    new Value.Quantity(Collections.min(list.steps())),
                    new Value.Quantity(Collections.max(list.steps())));
        }
        return List.of(new Value.Flag(false), new Value.Flag(true));
    }
}
