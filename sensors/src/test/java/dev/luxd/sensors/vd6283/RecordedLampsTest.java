package dev.luxd.sensors.vd6283;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.NeedsReferenceData;
import dev.luxd.sensors.TestData;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Recording;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.sensors.flicker.UnknownReason;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.vd6283.FlickerFixture.Pin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Plays the recorded lamps to the simulator, and writes the errors to target/flicker-errors.md. */
class RecordedLampsTest {
    private static final int TRIALS = 4;

    @Test
    @NeedsReferenceData
    void everyLampIsMeasuredWithinItsTolerance() throws IOException {
        List<String> table = new ArrayList<>(List.of(
                "| Recording | Hz | Percent under 2 kHz | File: Hz | File: points | Burst: Hz | Burst: points | PDM: Hz | Risk |",
                "|---|---|---|---|---|---|---|---|---|"));
        for (Map<String, String> row : TestData.table(TestData.reference("captures/flicker/expected.csv"))) {
            Recording recording =
                    Recording.read(TestData.reference("captures/flicker/" + row.get("file")), OptionalDouble.empty());
            table.add("| " + row.get("file").replace(".csv", "") + " | " + String.join(" | ", errors(row, recording))
                    + " |");
        }
        Files.write(Path.of("target", "flicker-errors.md"), table);
    }

    private static List<String> errors(Map<String, String> row, Recording recording) {
        String name = row.get("file");
        Ripple ripple = recording.looped();
        if (row.get("frequency_hz").isEmpty()) {
            assertThat(trials(500, ripple, Pin.PDM))
                    .as(name)
                    .allMatch(flicker -> !flicker.detected() && flicker.risk() == Risk.NONE);
            return List.of("steady", row.get("percent_flicker_below_2khz"), "", "", "", "", "", "none");
        }
        double hertz = Double.parseDouble(row.get("frequency_hz"));
        List<Flicker> file = List.of(recording.analyse());
        List<Flicker> bursts = trials(500, ripple, Pin.NONE);
        if (row.get("percent_flicker_below_2khz").isEmpty()) {
            List<Flicker> streams = trials(500, ripple, Pin.PDM);
            assertThat(bursts).as(name).allMatch(flicker -> flicker.detected() && flicker.risk() == Risk.UNKNOWN);
            assertThat(streams).as(name).allMatch(flicker -> flicker.risk() == Risk.UNKNOWN);
            return List.of(
                    row.get("frequency_hz"),
                    "",
                    hertz(name, file, hertz, 20),
                    "",
                    "",
                    "",
                    hertz(name, streams, hertz, 20),
                    "unknown");
        }
        double percent = Double.parseDouble(row.get("percent_flicker_below_2khz"));
        List<Flicker> copies = trials(500, (from, to) -> ripple.mean(from / 1.2, to / 1.2), Pin.NONE);
        hertz(name, copies, hertz / 1.2, 0.5);
        return List.of(
                row.get("frequency_hz"),
                row.get("percent_flicker_below_2khz"),
                hertz(name, file, hertz, 1),
                points(name, file, percent),
                hertz(name, bursts, hertz, 0.5),
                points(name, bursts, percent) + " (" + points(name, copies, percent) + ")",
                hertz(name, streamAlone(ripple), hertz, 1),
                bursts.stream()
                        .map(flicker -> flicker.risk().name().toLowerCase(Locale.ROOT))
                        .distinct()
                        .collect(Collectors.joining(", ")));
    }

    /** Half of the trials have a frame a second, and half have ten. */
    private static List<Flicker> trials(double lux, Ripple ripple, Pin pin) {
        return IntStream.range(0, TRIALS)
                .mapToObj(seed -> new FlickerFixture(Scene.of(lux).withRipple(ripple), pin, seed)
                        .measure(0.0496, Duration.ofMillis(seed % 2 == 0 ? 1000 : 100)))
                .toList();
    }

    /** The stream's own frequency, which the burst's would otherwise replace. */
    private static List<Flicker> streamAlone(Ripple ripple) {
        List<Flicker> results = new ArrayList<>();
        for (int seed = 0; seed < TRIALS; seed++) {
            FakeTime time = new FakeTime();
            Wiring wiring = new Vd6283Chip().simulate(() -> FlickerFixture.lamp(ripple), time, seed);
            FlickerOutputCapture capture = FlickerOutputCapture.of(
                            Vd6283.open(wiring.i2c(), time), wiring, time, new SplittableRandom(seed))
                    .orElseThrow();
            while (!capture.advance(
                    new IdleBudget(time, Waiter.patient(time), Duration.ofMillis(seed % 2 == 0 ? 900 : 40)))) {
                time.sleep(Duration.ofMillis(60));
            }
            results.add(capture.signal()
                    .supplement(BurstCapture.unknown(UnknownReason.DARK, false), BurstCapture.EXPOSURE));
        }
        return results;
    }

    private static String hertz(String name, List<Flicker> results, double expected, double tolerance) {
        return worst(
                name + ", Hz",
                results.stream().mapToDouble(flicker -> flicker.frequency().orElse(0) - expected),
                tolerance);
    }

    private static String points(String name, List<Flicker> results, double expected) {
        return worst(
                name + ", points",
                results.stream()
                        .mapToDouble(flicker -> 100 * flicker.modulation().orElse(-1) - expected),
                4);
    }

    private static String worst(String what, DoubleStream errors, double tolerance) {
        double worst = errors.boxed().max(Comparator.comparingDouble(Math::abs)).orElseThrow();
        assertThat(worst).as(what).isBetween(-tolerance, tolerance);
        return String.format(Locale.ROOT, "%+.2f", worst);
    }
}
