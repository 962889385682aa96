package dev.luxd.sensors.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.InterruptLine;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A simulated chip on a fake clock, with a scene to change and a record of its bus. */
public final class ChipFixture implements I2cDevice {
    /** Stands in {@link #commands} for a read without a command byte. */
    public static final int NO_COMMAND = -1;

    public final FakeTime time = new FakeTime();
    public final Waiter waiter = Waiter.patient(time);
    public final List<Integer> commands = new ArrayList<>();
    public Scene scene = Scene.of(500);
    public int writes;

    /** Whether the chip's own clock stands still. */
    public boolean stuck;

    /** Runs before each transfer. */
    public Runnable beforeTransfer = () -> {};

    public Values settings;
    public Sensor sensor;

    private final Chip chip;
    private final Wiring simulated;
    private long chipNanos;

    public ChipFixture(Chip chip) {
        this.chip = chip;
        settings = chip.description().defaults();
        Timebase chipTime = new Timebase() {
            @Override
            public long nanos() {
                chipNanos = stuck ? chipNanos : time.nanos();
                return chipNanos;
            }

            @Override
            public void sleep(Duration span) {
                time.sleep(span);
            }
        };
        simulated = chip.simulate(() -> scene, chipTime, 1);
    }

    /** Opens the chip over I2C alone. */
    public ChipFixture open() {
        return open(Optional.empty(), Calibration.NONE);
    }

    public ChipFixture open(Optional<InterruptLine> pin, Calibration calibration) {
        sensor = chip.open(new Wiring(this, pin, Optional.empty(), Optional.empty()), calibration, time);
        sensor.configure(settings);
        return this;
    }

    public Optional<InterruptLine> pin() {
        return simulated.interrupt();
    }

    public ChipFixture set(String name, double amount) {
        return set(name, new Value.Quantity(amount));
    }

    /** Snaps one setting and applies all of them, as a server does. */
    public ChipFixture set(String name, Value value) {
        Setting setting = chip.description().settings().stream()
                .filter(candidate -> candidate.field().name().equals(name))
                .findAny()
                .orElseThrow();
        return apply(settings.with(setting.field(), setting.snap(value).orElseThrow()));
    }

    public ChipFixture apply(Values values) {
        settings = values;
        sensor.configure(settings);
        return this;
    }

    public Frame measure() {
        return sensor.measure(waiter).orElseThrow();
    }

    public Frame measure(double lux) {
        scene = Scene.of(lux);
        return measure();
    }

    /** Cuts the supply for a moment that the driver does not see. */
    public void powerCycle() {
        scene = scene.withUnplugged(true);
        assertFails(Reason.NO_ANSWER, () -> simulated.i2c().read(0));
        scene = scene.withUnplugged(false);
    }

    public static void assertFails(Reason reason, Runnable call) {
        assertThatThrownBy(call::run)
                .isInstanceOfSatisfying(
                        SensorException.class,
                        e -> assertThat(e.reason()).as(e.getMessage()).isEqualTo(reason));
    }

    @Override
    public void write(int command, int... data) {
        beforeTransfer.run();
        commands.add(command);
        writes++;
        simulated.i2c().write(command, data);
    }

    @Override
    public int[] read(int command, int length) {
        beforeTransfer.run();
        commands.add(command);
        return simulated.i2c().read(command, length);
    }

    @Override
    public int[] receive(int length) {
        beforeTransfer.run();
        commands.add(NO_COMMAND);
        return simulated.i2c().receive(length);
    }

    @Override
    public String location() {
        return simulated.i2c().location();
    }

    @Override
    public void close() {}
}
