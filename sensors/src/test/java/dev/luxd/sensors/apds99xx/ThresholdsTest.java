package dev.luxd.sensors.apds99xx;

import static dev.luxd.sensors.catalog.ChipFixture.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.InterruptLine;
import dev.luxd.sensors.catalog.ChipFixture;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Early frames from {@link Sensor#idle}, with the pin and without it. */
@ParameterizedClass
@CsvSource({
    "APDS9900, false",
    "APDS9930, true",
    "APDS9930, false",
    "APDS9950, true",
    "APDS9960, true",
    "APDS9960, false"
})
class ThresholdsTest {
    private static final Duration LONG = Duration.ofSeconds(10);
    private static final long CHANGE_MS = 2000;

    private final Chip chip;
    private final ChipFixture fixture;
    private final boolean wired;
    private final Field light;

    /** The thresholds' unit per lux of the scene. */
    private final double unit;

    private long elapsedMs;

    ThresholdsTest(Variant variant, boolean wired) {
        this.wired = wired;
        chip = new Apds99xxChip(variant);
        fixture = new ChipFixture(chip);
        fixture.open(wired ? fixture.pin() : Optional.empty(), new Calibration(2, Optional.empty()));
        light = variant.hasColour() ? Field.LIGHT_LEVEL : Field.ILLUMINANCE;
        unit = fixture.measure(500).values().amount(light) / 500;
    }

    /** Calls {@link Sensor#idle}, and runs the change two seconds later. */
    private Optional<Frame> idle(Runnable change) {
        long start = fixture.time.nanos();
        AtomicBoolean done = new AtomicBoolean();
        Optional<Frame> early = fixture.sensor.idle(LONG, time -> {
            if (fixture.time.nanos() - start >= CHANGE_MS * 1_000_000 && !done.getAndSet(true)) {
                change.run();
            }
            return fixture.waiter.pause(time);
        });
        elapsedMs = (fixture.time.nanos() - start) / 1_000_000;
        return early;
    }

    private Optional<Frame> idle(Scene next) {
        return idle(() -> fixture.scene = next);
    }

    private void assertCrossing(double lux) {
        assertThat(idle(Scene.of(lux)).orElseThrow().values().amount(light)).isCloseTo(lux * unit, withinPercentage(2));
        assertThat(elapsedMs - CHANGE_MS).isBetween(0L, 250L);
    }

    private void assertQuiet(double lux) {
        assertThat(idle(Scene.of(lux))).isEmpty();
        assertThat(elapsedMs).isEqualTo(LONG.toMillis());
    }

    @Test
    void eachCrossingGivesOneFrameAtOnce() {
        fixture.set("light_low", 200 * unit).set("light_high", 800 * unit);
        assertQuiet(780);
        assertCrossing(830);
        assertQuiet(2000);
        assertCrossing(700);
        assertCrossing(180);
        assertQuiet(100);
        assertCrossing(230);
    }

    @Test
    void thresholdsHoldWhileTheRangeChanges() {
        fixture.set("light_high", 600 * unit).set("gain", 16).set("exposure", 0.05);
        assertQuiet(580);
        fixture.set("gain", 1).set("exposure", 0.15);
        assertQuiet(580);
        assertCrossing(620);
    }

    @Test
    void noiseOnAThresholdIsNoFlood() {
        fixture.set("light_high", 500 * unit);
        int early = 0;
        for (int i = 0; i < 20; i++) {
            fixture.measure();
            early += idle(fixture.scene).isPresent() ? 1 : 0;
        }
        assertThat(early).isLessThanOrEqualTo(2);
    }

    @Test
    void thresholdBeyondTheRangeFiresOnceOnClipping() {
        fixture.set("light_high", 9000 * unit).set("gain", 16).measure(100);
        assertThat(idle(Scene.of(10_000)).orElseThrow().values().isOn(Field.SATURATED))
                .isTrue();
        assertQuiet(12_000);
        assertCrossing(100);
    }

    @Test
    void persistenceAndWaitDelayTheFrame() {
        fixture.set("light_high", 800 * unit)
                .set("light_persistence", 10)
                .set("wait", 0.025)
                .set("long_wait", new Value.Flag(true));
        assertThat(idle(Scene.of(900))).isPresent();
        assertThat(elapsedMs - CHANGE_MS).isBetween(3400L, 4300L);
    }

    @Test
    void somethingNearGivesAFrameAndSoDoesItsLeaving() {
        double far = fixture.measure().values().amount(Field.PROXIMITY);
        fixture.set("proximity_high", 3 * far);
        assertThat(idle(fixture.scene.withProximity(1)).orElseThrow().values().amount(Field.PROXIMITY))
                .isGreaterThan(3 * far);
        assertThat(idle(fixture.scene.withProximity(2))).isEmpty();
        assertThat(idle(fixture.scene.withProximity(0)).orElseThrow().values().amount(Field.PROXIMITY))
                .isCloseTo(far, within(3.0));
    }

    @Test
    void proximityFollowsPulsesAndDriveAndCanBeOff() {
        fixture.scene = fixture.scene.withProximity(1);
        double usual = fixture.measure().values().amount(Field.PROXIMITY);
        assertThat(fixture.set("proximity_pulses", 24)
                        .set("led_drive", 0.05)
                        .measure()
                        .values()
                        .amount(Field.PROXIMITY))
                .isCloseTo(1.5 * usual, withinPercentage(5));
        assertThat(fixture.set("proximity_pulses", 0).measure().values().get(Field.PROXIMITY))
                .isEmpty();
    }

    @Test
    void pinSparesTheBusAndAStuckOneIsNoBusyLoop() {
        fixture.set("light_high", 800 * unit).commands.clear();
        assertQuiet(500);
        assertThat(fixture.commands).hasSizeLessThan(wired ? 50 : 450);
        fixture.open(Optional.of(pin(true)), new Calibration(2, Optional.empty()))
                .measure();
        fixture.commands.clear();
        assertQuiet(500);
        assertThat(fixture.commands).hasSizeLessThan(450);
    }

    @Test
    void looseWireOnlyDelaysTheFrame() {
        fixture.set("light_high", 800 * unit)
                .open(Optional.of(pin(false)), new Calibration(2, Optional.empty()))
                .measure();
        assertThat(idle(Scene.of(900))).isPresent();
        assertThat(elapsedMs - CHANGE_MS).isLessThan(1200);
    }

    @Test
    void powerCutWhileWatchingIsAReset() {
        fixture.set("light_high", 800 * unit);
        assertFails(Reason.RESET, () -> idle(fixture::powerCycle));
    }

    @Test
    void watchingCanBeCancelled() {
        fixture.set("light_high", 800 * unit);
        long end = fixture.time.nanos() + 1_000_000_000;
        assertThat(fixture.sensor.idle(LONG, time -> fixture.time.nanos() < end && fixture.waiter.pause(time)))
                .isEmpty();
        assertThat(fixture.time.nanos() - end).isBetween(0L, 50_000_000L);
    }

    @Test
    void thresholdsThatCannotWorkConflict() {
        Values settings = fixture.set("light_low", 20).settings;
        assertThat(chip.conflict(settings)).isEmpty();
        assertThat(chip.conflict(fixture.set("light_high", 10).settings).orElseThrow())
                .contains("light_low");
        assertThat(chip.conflict(settings.with(Apds99xxFields.PULSES, 0).with(Apds99xxFields.PROXIMITY.high(), 9))
                        .orElseThrow())
                .contains("proximity_pulses");
    }

    private InterruptLine pin(boolean low) {
        return new InterruptLine() {
            @Override
            public boolean await(Duration timeout) {
                fixture.time.sleep(low ? Duration.ZERO : timeout);
                return low;
            }

            @Override
            public void close() {}
        };
    }
}
