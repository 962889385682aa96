package dev.luxd.server.selftest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatorFactory;
import dev.luxd.server.VemlWithoutId;
import dev.luxd.server.backend.I2cBackend;
import dev.luxd.server.settings.SensorSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SelfTestTest implements Timebase {
    private static final Imperfections BUSY_BOARD = Imperfections.NONE.withBus(100_000, 0.3);

    private final List<Finding> findings = new ArrayList<>();
    private Scene scene = Scene.of(500).withRipple(Ripple.sine(100, 0.3).drifting(0.005));
    private long nanos;

    static Stream<String> chips() {
        return Chips.all().stream().map(Chip::name);
    }

    @ParameterizedTest
    @MethodSource("chips")
    void aGoodChipHasNoProblemAndTakesUnderAMinute(String chip) {
        run(chip, BUSY_BOARD);
        assertThat(checks(Finding.Verdict.PROBLEM)).as("%s", findings).isEmpty();
        assertThat(checks(Finding.Verdict.OK)).as("%s", findings).contains("noise", "exposures", "transfers");
        assertThat(findings.get(0).detail()).contains(chip.equals("bh1750") ? "no id to check" : "as expected");
        assertThat(Duration.ofNanos(nanos)).isLessThan(Duration.ofMinutes(1));
    }

    @ParameterizedTest
    @CsvSource({"vd6283, 1", "vd6283, -1", "apds9930, 1"})
    void gainsThatDisagreeAreFound(String chip, double error) {
        run(chip, BUSY_BOARD.withGainError(error));
        assertThat(checks(Finding.Verdict.PROBLEM)).containsExactly("gains");
    }

    @ParameterizedTest
    @CsvSource({"vd6283, 1.05", "vd6283, 0.95", "apds9960, 1.05"})
    void aClockThatIsOffIsFound(String chip, double clock) {
        run(chip, BUSY_BOARD.withClock(clock));
        assertThat(checks(Finding.Verdict.PROBLEM)).containsExactly("clock");
    }

    @Test
    void whatCannotBeCheckedIsUnknown() {
        run("tsl4531", BUSY_BOARD);
        assertThat(checks(Finding.Verdict.UNKNOWN)).containsExactly("gains", "clock");
    }

    @Test
    void gainsAreNotBlamedForUnsteadyLight() {
        scene = scene.withRipple(Ripple.sine(1.3, 0.3));
        run("vd6283", BUSY_BOARD);
        assertThat(checks(Finding.Verdict.PROBLEM)).containsExactly("noise");
        assertThat(checks(Finding.Verdict.UNKNOWN)).containsExactly("gains", "exposures");
    }

    @Test
    void anIdThatIsOnlyToleratedIsNoted() {
        Chip chip = Chips.named("veml7700").orElseThrow();
        Wiring wiring = VemlWithoutId.wiring(() -> scene, this);
        new SelfTest(new SensorSettings(chip), this, findings::add)
                .run(new I2cBackend(chip, () -> wiring, Calibration.NONE, this));
        assertThat(checks(Finding.Verdict.NOTE)).contains("id");
        assertThat(findings.get(0).detail()).contains("may be another chip", "unknown id 0x0000");
    }

    @Test
    void transfersThatLuxdDoesNotMakeAreLeftOut() {
        assertThat(new TransferTimer(this).finding()).isEmpty();
    }

    @Test
    void aMissingChipFailsTheFirstCheck() {
        scene = scene.withUnplugged(true);
        run("vd6283", BUSY_BOARD);
        assertThat(findings).singleElement().matches(finding -> finding.detail().contains("no answer"));
        assertThat(checks(Finding.Verdict.PROBLEM)).containsExactly("id");
    }

    private void run(String name, Imperfections imperfections) {
        Chip chip = Chips.named(name).orElseThrow();
        Wiring wiring = imperfections.simulate((SimulatorFactory) chip, () -> scene, this, 1);
        new SelfTest(new SensorSettings(chip), this, findings::add)
                .run(new I2cBackend(chip, () -> wiring, Calibration.NONE, this));
    }

    private List<String> checks(Finding.Verdict verdict) {
        return findings.stream()
                .filter(finding -> finding.verdict() == verdict)
                .map(Finding::check)
                .toList();
    }

    @Override
    public long nanos() {
        return nanos;
    }

    @Override
    public void sleep(Duration time) {
        nanos += Math.max(0, time.toNanos());
    }
}
