package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Clipping;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.server.VemlWithoutId;
import dev.luxd.server.backend.I2cBackend;
import dev.luxd.server.settings.SensorSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Slow starts, loose wires, clocks that are set late, and light that the chip clips. */
class UnreliableBoardTest {
    private final SamplerFixture fixture = new SamplerFixture("vd6283");
    private final Random random = new Random(1);

    @Test
    void anIdThatIsOnlyToleratedIsLoggedOnce() {
        Chip chip = Chips.named("veml7700").orElseThrow();
        SamplerFixture usual = new SamplerFixture("veml7700");
        usual.nextFrame();
        assertThat(usual.logLines()).isEmpty();

        // The second chip has the first one's light and clock.
        Wiring wiring = VemlWithoutId.wiring(() -> usual.scene, usual);
        SamplerFixture older =
                new SamplerFixture(chip, Optional.empty(), new I2cBackend(chip, () -> wiring, Calibration.NONE, usual));
        older.whileParked = () -> usual.sleep(Duration.ofMillis(50));
        older.nextFrame();
        usual.scene = usual.scene.withUnplugged(true);
        older.runUntil(() -> older.state().failed());
        usual.scene = usual.scene.withUnplugged(false);
        older.nextFrame();
        assertThat(older.logLines())
                .filteredOn(line -> line.contains("unknown id 0x0000"))
                .hasSize(1);
    }

    @Test
    void aSlowStartIsNoHang() {
        fixture.beforeOpening = () -> watchFor(Duration.ofSeconds(30));
        fixture.nextFrame();
        assertThat(fixture.states).noneMatch(SensorState::failed);
        assertThat(fixture.logged).isEmpty();
    }

    @Test
    void aStartThatNeverEndsIsReportedAndSoIsItsRealCause() {
        fixture.beforeOpening = () -> {
            fixture.beforeOpening = () -> {
                throw new SensorException(SensorException.Reason.NO_NATIVE_LIBRARY, "no library");
            };
            watchFor(Duration.ofSeconds(90));
            fixture.beforeOpening.run();
        };
        fixture.runFor(Duration.ofMinutes(5));
        assertThat(fixture.logLines())
                .containsExactly(
                        "s has failed: opening or reading the sensor has not finished in 60 s",
                        "s has failed: no library");
    }

    @Test
    void aWireThatFailsAgainAndAgainGetsAFewLinesAndASummary() {
        fixture.whileParked = fixture.sampler::checkHealth;
        for (int i = 0; i < 900; i++) {
            fixture.scene = fixture.scene.withUnplugged(i % 2 == 1);
            fixture.runFor(Duration.ofSeconds(8));
        }
        assertThat(fixture.state().faults().failures()).isEqualTo(450);
        assertThat(fixture.logLines())
                .hasSize(4 + 3)
                .last()
                .asString()
                .matches(
                        "s is unreliable: \\d+ retries, \\d+ reopenings and \\d{3} failures since the last such line, .*");
    }

    @Test
    void faultsThatRetriesHideAreCountedAndReported() {
        fixture.whileParked = fixture.sampler::checkHealth;
        AtomicInteger faults = new AtomicInteger();
        fixture.before = () -> {
            if (fixture.transfers % 50 == 0 && random.nextBoolean()) {
                faults.incrementAndGet();
                throw SamplerFixture.noAnswer();
            }
        };
        fixture.runFor(Duration.ofMinutes(10));
        fixture.nextFrame();
        assertThat(fixture.state().faults()).isEqualTo(new FaultCounts(faults.get(), 0, 0));
        assertThat(fixture.logLines())
                .singleElement()
                .asString()
                .contains("retries, 0 reopenings and 0 failures since the start, and it works now");
    }

    @Test
    void aPowerCutIsOneReopening() {
        fixture.nextFrame();
        fixture.nextFrame();
        fixture.powerCycle();
        fixture.nextFrame();
        assertThat(fixture.state().faults()).isEqualTo(new FaultCounts(0, 1, 0));
    }

    @ParameterizedTest
    @ValueSource(ints = {3, -3})
    void readingsAreTakenAgainWhenTheClockIsSet(int days) {
        SamplerFixture slow = new SamplerFixture(
                "vd6283", Values.NONE.with(SensorSettings.INTERVAL, 3600), Optional.of(Duration.ofDays(1)));
        slow.runUntil(() -> slow.state().flicker().known().isPresent());
        slow.clockAtStart = slow.clockAtStart.plus(Duration.ofDays(days));
        slow.sampler.checkHealth();
        assertThat(List.of(slow.state().frame(), slow.state().flicker())).allMatch(Outcome.Pending.class::isInstance);

        slow.runUntil(() -> slow.state().flicker().known().isPresent());
        for (Instant time : List.of(
                slow.state().frame().known().orElseThrow().time(),
                slow.state().flicker().known().orElseThrow().time())) {
            assertThat(Duration.between(slow.clockAtStart, time)).isBetween(Duration.ZERO, Duration.ofSeconds(15));
        }
    }

    @Test
    void aDimmedLampIsNeverPublishedTooLow() {
        SamplerFixture clipping = new SamplerFixture(
                "vd6283", Values.NONE, Optional.empty(), Imperfections.NONE.withClipping(Clipping.EACH_STEP));
        clipping.scene = Scene.of(40);
        clipping.runFor(Duration.ofSeconds(3));
        int before = clipping.frames().size();
        clipping.scene = Scene.of(800).withRipple(Ripple.pulses(100, 0.1));
        clipping.runFor(Duration.ofSeconds(10));

        List<Values> frames =
                clipping.frames().subList(before, clipping.frames().size());
        assertThat(frames.get(0).isOn(Field.SATURATED)).isTrue();
        assertThat(frames)
                .filteredOn(frame -> !frame.isOn(Field.SATURATED))
                .hasSizeGreaterThan(7)
                .allSatisfy(frame -> assertThat(frame.amount(Field.ILLUMINANCE)).isCloseTo(800, withinPercentage(5)));
    }

    private void watchFor(Duration time) {
        for (int i = 0; i < 2 * time.toSeconds(); i++) {
            fixture.sleep(Duration.ofMillis(500));
            fixture.sampler.checkHealth();
        }
    }
}
