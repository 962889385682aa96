package dev.luxd.server.sampling;

import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.server.settings.SensorSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A VD6283's sampler that measures flicker every 10 s, as by default. */
final class FlickerRun {
    static final Duration TIME_LIMIT = Duration.ofSeconds(15);

    final SamplerFixture fixture;

    FlickerRun(Scene scene, double interval, Imperfections imperfections) {
        fixture = new SamplerFixture(
                "vd6283",
                Values.NONE.with(SensorSettings.INTERVAL, interval),
                Optional.of(Duration.ofSeconds(10)),
                imperfections);
        fixture.scene = scene;
    }

    Optional<Flicker> current() {
        return fixture.state().flicker().known().map(SensorState.Measured::result);
    }

    /** The simulated time until there is a result. */
    Duration awaitResult() {
        return fixture.runUntil(() -> current().isPresent());
    }

    /** Runs on, and gives every result since the start. */
    List<Flicker> resultsAfter(int seconds) {
        for (int i = 0; i < seconds; i += 10) {
            fixture.runFor(Duration.ofSeconds(Math.min(10, seconds - i)));
        }
        return fixture.states.stream()
                .flatMap(state -> state.flicker().known().stream())
                .distinct()
                .map(SensorState.Measured::result)
                .toList();
    }

    /** The longest time from one frame to the next, leaving out the first frames, in which the range settles. */
    Duration longestWaitForAFrame() {
        List<Instant> times = fixture.states.stream()
                .flatMap(state -> state.frame().known().stream())
                .map(SensorState.Measured::time)
                .distinct()
                .skip(2)
                .toList();
        return IntStream.range(1, times.size())
                .mapToObj(i -> Duration.between(times.get(i - 1), times.get(i)))
                .max(Duration::compareTo)
                .orElseThrow();
    }
}
