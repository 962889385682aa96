package dev.luxd.sensors.bh1750;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.RangingTraits;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatorFactory;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The BH1750 as a {@link Chip}.
 *
 * <p>Not API: public only for the catalog. Use {@code Chips.named}.
 */
public final class Bh1750Chip implements Chip, SimulatorFactory {
    private static final Description DESCRIPTION = new Description(
            List.of(Field.ILLUMINANCE, Field.SATURATED, Field.counts(Bh1750Sensor.CHANNEL)),
            List.of(Bh1750Sensor.EXPOSURE, new Setting.Steps(Field.GAIN, List.of(1.0, 2.0), 1)),
            List.of(new Description.Channel(Bh1750Sensor.CHANNEL, Optional.of(Field.GAIN), true)),
            exposure -> Reading.FULL_SCALE,
            Duration.ofMillis(5),
            Set.of(),
            RangingTraits.DEFAULT.withWaitFactor(Mode.SLOWEST).withoutConverterLimit());

    @Override
    public String name() {
        return "bh1750";
    }

    @Override
    public List<Integer> addresses() {
        return List.of(Bh1750.ADDRESS, Bh1750.SECOND_ADDRESS);
    }

    @Override
    public Description description() {
        return DESCRIPTION;
    }

    @Override
    public boolean identifies(I2cDevice device) {
        return false;
    }

    @Override
    public boolean hasId() {
        return false;
    }

    /** Nothing is sent: a port expander at the same address would set its pins to any byte. */
    @Override
    public void checkPresence(I2cDevice device) {
        Bh1750.result(device);
    }

    /** The wait for a result is counted from the last write, so a repeated start only makes it longer. */
    @Override
    public boolean mayRepeatWrite(int command) {
        return true;
    }

    @Override
    public boolean mayRepeatReceive() {
        return true;
    }

    @Override
    public Sensor open(Wiring wiring, Calibration calibration, Timebase time) {
        return new Bh1750Sensor(Bh1750.open(wiring.i2c(), time), calibration.luxFactor());
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed) {
        return simulate(scene, time, seed, Imperfections.NONE);
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed, Imperfections imperfections) {
        return Wiring.of(new SimulatedBh1750(scene, time, new Random(seed)::nextGaussian, imperfections));
    }
}
