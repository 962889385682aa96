package dev.luxd.sensors.tsl4531x;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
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
import java.util.stream.Stream;

/**
 * The TSL4531 family as a {@link Chip}.
 *
 * <p>Not API: public only for the catalog. Use {@code Chips.named}.
 */
public final class Tsl4531Chip implements Chip, SimulatorFactory {
    private static final Description DESCRIPTION = new Description(
            List.of(Field.ILLUMINANCE, Field.SATURATED, Field.counts(Tsl4531Sensor.CHANNEL)),
            List.of(
                    new Setting.Steps(
                            Field.EXPOSURE,
                            Stream.of(IntegrationTime.values())
                                    .map(Tsl4531Sensor::seconds)
                                    .toList(),
                            0.4),
                    new Setting.Toggle(Tsl4531Sensor.LOW_POWER, false)),
            List.of(new Description.Channel(Tsl4531Sensor.CHANNEL, Optional.empty(), true)),
            exposure -> Reading.FULL_SCALE,
            Duration.ofMillis(25),
            Set.of());

    @Override
    public String name() {
        return "tsl4531";
    }

    @Override
    public List<Integer> addresses() {
        return List.of(Tsl4531.ADDRESS, Tsl4531.SECOND_ADDRESS);
    }

    @Override
    public Description description() {
        return DESCRIPTION;
    }

    @Override
    public boolean identifies(I2cDevice device) {
        return Tsl4531.matches(device, device.read(Registers.ID));
    }

    @Override
    public boolean mayRepeatRead(int command) {
        return true;
    }

    /** The wait for a conversion is counted from the last write, so a repeated start only makes it longer. */
    @Override
    public boolean mayRepeatWrite(int command) {
        return true;
    }

    @Override
    public Sensor open(Wiring wiring, Calibration calibration, Timebase time) {
        return new Tsl4531Sensor(Tsl4531.open(wiring.i2c(), time), calibration.luxFactor());
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed) {
        return simulate(scene, time, seed, Imperfections.NONE);
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed, Imperfections imperfections) {
        return Wiring.of(
                new SimulatedTsl4531(0xA, Tsl4531.ADDRESS, scene, time, new Random(seed)::nextGaussian, imperfections));
    }
}
