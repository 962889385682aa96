package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.SensorType;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatorFactory;
import dev.luxd.server.backend.I2cBackend;
import dev.luxd.server.backend.SensorBackend;
import dev.luxd.server.config.LightSource;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsStore;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.slf4j.event.EventRecordingLogger;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.SubstituteLogger;

/** A sampler on a simulated chip and a fake clock, with a bus whose transfers can be made to fail. */
final class SamplerFixture implements Timebase {
    final List<SensorState> states = new ArrayList<>();
    final Queue<SubstituteLoggingEvent> logged = new ArrayDeque<>();
    final Sampler sampler;
    Scene scene = Scene.of(500);
    Values stored = Values.NONE;
    boolean diskFull;
    int transfers;
    /** Runs before each transfer. */
    Runnable before = () -> {};
    /** Runs after each transfer has reached the chip. */
    Runnable after = () -> {};

    Runnable beforeOpening = () -> {};
    Instant clockAtStart = Instant.parse("2026-01-01T00:00:00Z");
    Runnable whileParked = () -> {};
    Executor disk = Runnable::run;

    private Wiring simulator;
    private long nanos;

    SamplerFixture(String chipName, Values configured, Optional<Duration> flicker) {
        this(chipName, configured, flicker, Imperfections.NONE);
    }

    SamplerFixture(String chipName, Values configured, Optional<Duration> flicker, Imperfections imperfections) {
        Chip chip = Chips.named(chipName).orElseThrow();
        simulator = imperfections.simulate((SimulatorFactory) chip, () -> scene, this, 7);
        Supplier<Wiring> wiring = () -> {
            beforeOpening.run();
            return Wiring.of(new Bus());
        };
        sampler = start(
                config(chip, configured, flicker, Optional.empty()),
                new I2cBackend(chip, wiring, Calibration.NONE, this));
    }

    SamplerFixture(String chipName) {
        this(chipName, Values.NONE, Optional.empty());
    }

    /** A sampler on some other back end. */
    SamplerFixture(SensorType type, Optional<LightSource> light, SensorBackend backend) {
        sampler = start(config(type, Values.NONE, Optional.empty(), light), backend);
    }

    private static SensorConfig config(
            SensorType type, Values configured, Optional<Duration> flicker, Optional<LightSource> light) {
        return new SensorConfig(
                "s", Optional.empty(), null, new SensorSettings(type), configured, Optional.empty(), flicker, light);
    }

    private Sampler start(SensorConfig config, SensorBackend backend) {
        SettingsStore store = changed -> {
            if (diskFull) {
                throw new IOException("No space left on device");
            }
            stored = stored.with(changed);
        };
        SamplerEnvironment environment = new SamplerEnvironment(
                this,
                ((InstantSource) () -> clockAtStart.plusNanos(nanos)).withZone(ZoneOffset.UTC),
                length -> {
                    nanos += Math.min(length.toNanos(), 50_000_000);
                    whileParked.run();
                },
                write -> disk.execute(write),
                new EventRecordingLogger(new SubstituteLogger("sensor", logged, false), logged));
        SensorSettings settings = config.settings();
        Sampler started = new Sampler(
                config, backend, settings.after(settings.defaults(), config.configured()), store, environment);
        started.addListener(states::add);
        return started;
    }

    static SensorException noAnswer() {
        return new SensorException(SensorException.Reason.NO_ANSWER, "no answer: check the wiring");
    }

    List<String> logLines() {
        return logged.stream()
                .map(line -> MessageFormatter.basicArrayFormat(line.getMessage(), line.getArgumentArray()))
                .toList();
    }

    SensorState state() {
        return states.get(states.size() - 1);
    }

    /** Every frame that was published, once each. */
    List<Values> frames() {
        List<Values> frames = new ArrayList<>();
        Object last = null;
        for (SensorState state : states) {
            if (state.frame() != last) {
                last = state.frame();
                state.frame().known().ifPresent(frame -> frames.add(frame.result()));
            }
        }
        return frames;
    }

    /** Runs until the condition holds; gives the simulated time that took. */
    Duration runUntil(BooleanSupplier done) {
        long start = nanos;
        for (int steps = 0; !done.getAsBoolean(); steps++) {
            assertThat(steps).as("steps, in state %s", state()).isLessThan(5000);
            sampler.step();
        }
        return Duration.ofNanos(nanos - start);
    }

    Values nextFrame() {
        int known = frames().size();
        runUntil(() -> frames().size() > known);
        return state().frame().known().orElseThrow().result();
    }

    void runFor(Duration time) {
        long end = nanos + time.toNanos();
        runUntil(() -> nanos >= end);
    }

    CompletableFuture<Values> put(Values request) {
        CompletableFuture<Values> answer = sampler.change(request, () -> {});
        runUntil(answer::isDone);
        return answer;
    }

    void powerCycle() {
        scene = scene.withUnplugged(true);
        assertThatThrownBy(() -> simulator.i2c().read(0)).isInstanceOf(SensorException.class);
        scene = scene.withUnplugged(false);
    }

    @Override
    public long nanos() {
        return nanos;
    }

    @Override
    public void sleep(Duration time) {
        nanos += Math.max(0, time.toNanos());
    }

    private final class Bus implements I2cDevice {
        @Override
        public void write(int command, int... data) {
            begin();
            simulator.i2c().write(command, data);
            after.run();
        }

        @Override
        public int[] read(int command, int length) {
            begin();
            int[] data = simulator.i2c().read(command, length);
            after.run();
            return data;
        }

        private void begin() {
            transfers++;
            nanos += 100_000;
            before.run();
        }

        @Override
        public String location() {
            return "the test bus";
        }

        @Override
        public void close() {}
    }
}
