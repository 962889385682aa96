package dev.luxd.sensors.vd6283;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.bus.AnalogInput;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;

/** The real driver on the simulator and a fake clock, run as the server runs it. */
final class FlickerFixture implements I2cDevice {
    /** What is wired beside I2C. */
    enum Pin {
        NONE,
        PDM,
        ANALOG
    }

    final FakeTime time = new FakeTime();
    final Sensor sensor;
    final List<Long> frameStarts = new ArrayList<>();
    final List<Frame> frames = new ArrayList<>();

    /** The scene at a time in seconds, which starts at 1. */
    DoubleFunction<Scene> scene;

    /** The share of start writes after which the thread is held up for as much as 3 ms. */
    double delayedStartShare;

    private final SimulatedVd6283 chip;
    private final SplittableRandom random;

    FlickerFixture(Scene light, Pin pin, long seed) {
        scene = seconds -> light;
        random = new SplittableRandom(seed);
        chip = new SimulatedVd6283(() -> scene.apply(seconds()), time, seed, Imperfections.NONE);
        Wiring wiring = new Wiring(
                this,
                Optional.empty(),
                pin == Pin.PDM ? Optional.of(new SimulatedPdm(chip, time, seed)) : Optional.empty(),
                pin == Pin.ANALOG ? Optional.of(new Adc()) : Optional.empty());
        sensor = new Vd6283Chip().open(wiring, Calibration.NONE, time);
        time.sleep(Duration.ofNanos(random.nextInt(20_000_000)));
    }

    static Scene lamp(Ripple ripple) {
        return Scene.of(500).withRipple(ripple);
    }

    /** Light that is on for a share of each period. */
    static Ripple pwm(double frequency, double duty) {
        DoubleUnaryOperator lit = t -> (Math.floor(t * frequency) + Math.min(1, t * frequency % 1 / duty)) / frequency;
        return (from, to) -> (lit.applyAsDouble(to) - lit.applyAsDouble(from)) / (to - from);
    }

    double seconds() {
        return time.nanos() / 1e9;
    }

    /** One measurement between frames of 100.8 ms, a second apart. */
    Flicker measure() {
        return measure(0.1008, Duration.ofSeconds(1));
    }

    Flicker measure(double exposure, Duration interval) {
        sensor.configure(new Vd6283Chip().description().defaults().with(Field.EXPOSURE, exposure));
        Waiter waiter = Waiter.patient(time);
        for (int i = 0; i < 400; i++) {
            long start = time.nanos();
            frameStarts.add(start);
            frames.add(sensor.measure(waiter).orElseThrow());
            Optional<Flicker> result = sensor.flicker(interval.minusNanos(time.nanos() - start), waiter);
            if (result.isPresent()) {
                return result.get();
            }
            time.sleep(interval.minusNanos(time.nanos() - start));
        }
        throw new AssertionError("no result in 400 frames");
    }

    /** Transfers take about as long as on a 400 kHz bus, and the host notices their end a little late. */
    @Override
    public void write(int command, int... data) {
        time.sleep(Duration.ofNanos(70_000));
        chip.write(command, data);
        boolean late = command == Registers.CONTROL && data[0] != 0 && random.nextDouble() < delayedStartShare;
        time.sleep(Duration.ofNanos(random.nextInt(late ? 3_000_000 : 50_000)));
    }

    @Override
    public int[] read(int command, int length) {
        time.sleep(Duration.ofNanos(75_000 + 25_000L * length));
        return chip.read(command, length);
    }

    @Override
    public String location() {
        return chip.location();
    }

    @Override
    public void close() {}

    /** The light's variation about half the supply, with a millivolt of noise. */
    private final class Adc implements AnalogInput {
        @Override
        public double rate() {
            return 8000;
        }

        @Override
        public double[] read(int count) {
            SimulatedVd6283.FlickerState state = chip.flicker().orElseThrow();
            assertThat(state.output()).isEqualTo(FlickerOutput.ANALOG_GPIO2);
            double[] volts = new double[count];
            for (int i = 0; i < count; i++) {
                double from = seconds() + i / rate();
                double light = Math.min(1, state.level() * state.ripple().mean(from, from + 1 / rate()));
                volts[i] = 0.9 + 0.8 * (light - Math.min(1, state.level())) + 0.001 * random.nextGaussian();
            }
            time.sleep(Duration.ofNanos((long) (count / rate() * 1e9)));
            return volts;
        }

        @Override
        public void close() {}
    }
}
