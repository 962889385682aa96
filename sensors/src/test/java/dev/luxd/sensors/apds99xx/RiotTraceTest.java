package dev.luxd.sensors.apds99xx;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.catalog.RiotTrace;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The simulator and the driver, each against RIOT's driver. */
@ParameterizedClass
@EnumSource(Variant.class)
class RiotTraceTest {
    private final FakeTime time = new FakeTime();
    private final Variant variant;
    private final FixedOptics optics;

    RiotTraceTest(Variant variant) {
        this.variant = variant;
        optics = variant.hasColour()
                ? new FixedOptics(variant == Variant.APDS9960 ? 120 : 520, 5000, 1800, 2100, 1300)
                : new FixedOptics(520, 5000, 525);
    }

    @Test
    void simulatorAnswersAsRiotExpects() throws IOException {
        SimulatedApds99xx chip = null;
        for (RiotTrace scenario : RiotTrace.of(variant.label())) {
            chip = scenario.fromReset() ? new SimulatedApds99xx(variant, optics, time) : chip;
            boolean interrupt = scenario.name().equals("int-source");
            if (interrupt) {
                optics.light[0] = 25_000;
            }
            time.sleep(Duration.ofSeconds(
                    switch (scenario.name()) {
                        case "int-source" -> 3;
                        case "read" -> 1;
                        default -> 0;
                    }));
            // The recording did not flag every cycle, as a chip with persistence code 0 does.
            scenario.replay(chip, time, command -> (command & 0x1F) == 0x13 && !interrupt ? 0x03 : 0xFF);
        }
    }

    @Test
    void driverLeavesTheRegistersAsRiotDoesAndDecodesAlike() throws IOException {
        SimulatedApds99xx riot = new SimulatedApds99xx(variant, optics, time);
        SimulatedApds99xx ours = new SimulatedApds99xx(variant, optics, time);
        Apds99xx driver = Apds99xx.open(ours, variant, time);
        List<String> compared = new ArrayList<>();
        for (RiotTrace scenario : RiotTrace.of(variant.label())) {
            riot = scenario.fromReset() ? new SimulatedApds99xx(variant, optics, time) : riot;
            scenario.replay(riot, time, command -> 0);
            if (scenario.name().equals("read")) {
                assertDecodes(driver, scenario);
            } else if (perform(driver, scenario.name())) {
                boolean thresholds = scenario.name().equals("int-config");
                assertThat(settings(ours, thresholds)).as(scenario.name()).isEqualTo(settings(riot, thresholds));
                compared.add(scenario.name());
            }
        }
        assertThat(compared).containsExactly("init-defaults", "int-config", "power-up", "init-custom");
    }

    private boolean perform(Apds99xx driver, String scenario) {
        switch (scenario) {
            case "init-defaults" -> {
                driver.configure(Config.defaults(variant).withLight(64, 1));
                driver.powerUp();
            }
            case "int-config" ->
                driver.start(
                        Optional.of(new Threshold(300, 20_000, 10)),
                        Optional.of(new Threshold(10, variant == Variant.APDS9960 ? 200 : 600, 2)));
            case "power-up" -> {
                driver.powerDown();
                driver.powerUp();
            }
            case "init-custom" -> {
                driver.configure(new Config(
                        37, 16, 4, LedDrive.MA_25, variant.proximityGains().contains(4) ? 4 : 1, 74, true));
                driver.start(Optional.empty(), Optional.empty());
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    private void assertDecodes(Apds99xx driver, RiotTrace scenario) {
        time.sleep(Duration.ofSeconds(1));
        Reading reading = driver.latest().orElseThrow();
        assertThat(reading.count(Channel.CLEAR)).isEqualTo(scenario.result("als", 0));
        assertThat(reading.proximity()).hasValue(scenario.result("prx", 0));
        if (variant.hasColour()) {
            assertThat(Stream.of(Channel.RED, Channel.GREEN, Channel.BLUE).map(reading::count))
                    .containsExactly(scenario.result("rgb", 0), scenario.result("rgb", 1), scenario.result("rgb", 2));
        }
    }

    /** RIOT leaves unused thresholds as it finds them, where this driver opens them wide. */
    private static int[] settings(SimulatedApds99xx chip, boolean thresholds) {
        return IntStream.range(0x80, 0x90)
                .filter(command -> thresholds || command < 0x84 || command > 0x8B)
                .map(chip::read)
                .toArray();
    }
}
