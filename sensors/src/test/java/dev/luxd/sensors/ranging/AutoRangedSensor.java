package dev.luxd.sensors.ranging;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatorFactory;
import java.time.Duration;
import java.util.Random;
import java.util.stream.IntStream;

/** A real driver on its simulator, checked and ranged after every frame as a server would. */
final class AutoRangedSensor {
    private final FakeTime time = new FakeTime();
    private final Random jitter = new Random(1);
    private final Duration interval;
    private final Description description;
    private final AutoRange ranging;
    private final PulseClippingCheck clippingCheck;
    private final Sensor sensor;
    private Scene scene = Scene.of(0);
    private Values settings;
    private boolean auto = true;
    private int maxJitterNanos = 100_000_000;
    private int changes;
    private int checks;
    private int flagged;
    private Duration lastFrameTime = Duration.ZERO;

    AutoRangedSensor(String chipName, Duration interval) {
        this(chipName, interval, Imperfections.NONE);
    }

    AutoRangedSensor(String chipName, Duration interval, Imperfections imperfections) {
        Chip chip = Chips.named(chipName).orElseThrow();
        this.interval = interval;
        description = chip.description();
        ranging = new AutoRange(chip.description());
        clippingCheck = new PulseClippingCheck(chip.description(), time);
        sensor = chip.open(
                imperfections.simulate((SimulatorFactory) chip, () -> scene, time, 1), Calibration.NONE, time);
        settings = chip.description().defaults();
        sensor.configure(settings);
    }

    /** Adds no pause between frames, during which a chip could finish an old conversion. */
    AutoRangedSensor withoutJitter() {
        maxJitterNanos = 1;
        return this;
    }

    /** Turns ranging off. */
    void set(Values manual) {
        auto = false;
        settings = settings.with(manual);
        sensor.configure(settings);
    }

    /** Takes frames of a scene, each at another phase of its ripple, and returns the last. */
    Values measureFrames(Scene newScene, int frames) {
        scene = newScene;
        long start = time.nanos();
        Frame frame = sensor.measure(Waiter.patient(time)).orElseThrow();
        long measured = time.nanos();
        frame = auto ? ranging.flagIfNonLinear(frame) : frame;
        boolean saturated = frame.values().isOn(Field.SATURATED) || isAtFullScale(frame);
        frame = clippingCheck
                .check(frame, sensor, settings, auto, Waiter.patient(time))
                .orElseThrow();
        checks += time.nanos() > measured ? 1 : 0;
        flagged += !saturated && frame.values().isOn(Field.SATURATED) ? 1 : 0;
        lastFrameTime = Duration.ofNanos(time.nanos() - start);
        Values next = auto ? ranging.next(settings, frame, interval) : settings;
        if (!next.equals(settings)) {
            changes++;
            settings = next;
            sensor.configure(settings);
        }
        time.sleep(interval.minusNanos(time.nanos() - start));
        time.sleep(Duration.ofNanos(jitter.nextInt(maxJitterNanos)));
        return frames > 1 ? measureFrames(newScene, frames - 1) : frame.values();
    }

    /** Whether a channel that lux needs is so close to full scale that it may have clipped, whatever the light. */
    private boolean isAtFullScale(Frame frame) {
        return GainGroup.allOf(description).stream()
                .anyMatch(group -> group.primary() && group.peak(frame) >= RangeSettings.clipsAt(description, frame));
    }

    /** How far the last of these frames is from the scene, in percent; infinite if it has no lux. */
    double errorPercent(Scene newScene, int frames) {
        Values frame = measureFrames(newScene, frames);
        return frame.get(Field.ILLUMINANCE).isEmpty()
                ? Double.POSITIVE_INFINITY
                : 100 * (frame.amount(Field.ILLUMINANCE) / newScene.illuminance() - 1);
    }

    Values settings() {
        return settings;
    }

    int changes() {
        return changes;
    }

    /** How many frames were checked against a second one. */
    int checks() {
        return checks;
    }

    /** How many frames that check has flagged although they were below full scale. */
    int flagged() {
        return flagged;
    }

    /** How long the last frame took, with its check. */
    Duration lastFrameTime() {
        return lastFrameTime;
    }

    /** Levels from one to the other, evenly spaced on a logarithmic scale. */
    static double[] levels(double from, double to, int count) {
        return IntStream.range(0, count)
                .mapToDouble(i -> from * Math.pow(to / from, i / (count - 1.0)))
                .toArray();
    }
}
