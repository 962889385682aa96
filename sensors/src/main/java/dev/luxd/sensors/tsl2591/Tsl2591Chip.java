package dev.luxd.sensors.tsl2591;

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
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The TSL2591 as a {@link Chip}.
 *
 * <p>Not API: public only for the catalog. Use {@code Chips.named}.
 */
public final class Tsl2591Chip implements Chip, SimulatorFactory {
    /** By the datasheet of 2018, the two highest gains may be 19 times apart, where the nominal ones are 23 times. */
    private static final double GAIN_RATIO_TOLERANCE = 0.25;

    private static final Description DESCRIPTION = new Description(
            List.of(
                    Field.ILLUMINANCE,
                    Field.SATURATED,
                    Field.counts(Tsl2591Sensor.CLEAR),
                    Field.counts(Tsl2591Sensor.INFRARED)),
            List.of(
                    new Setting.Steps(
                            Field.EXPOSURE,
                            Stream.of(IntegrationTime.values())
                                    .map(IntegrationTime::seconds)
                                    .toList(),
                            0.2),
                    new Setting.Steps(
                            Field.GAIN,
                            Stream.of(Gain.values()).map(Gain::factor).toList(),
                            Gain.MEDIUM.factor())),
            List.of(
                    new Description.Channel(Tsl2591Sensor.CLEAR, Optional.of(Field.GAIN), true),
                    new Description.Channel(Tsl2591Sensor.INFRARED, Optional.of(Field.GAIN), true)),
            exposure -> Tsl2591Sensor.integrationTime(exposure).fullScale(),
            Duration.ofMillis(10),
            Set.of(),
            RangingTraits.DEFAULT.withWaitFactor(IntegrationTime.SLOWEST).withGainTolerance(GAIN_RATIO_TOLERANCE));

    @Override
    public String name() {
        return "tsl2591";
    }

    @Override
    public List<Integer> addresses() {
        return List.of(Tsl2591.ADDRESS);
    }

    /** A TSL4531 can have the same address, and each chip's id command is a reserved one on the other. */
    @Override
    public OptionalInt companionAddress() {
        return OptionalInt.of(Tsl2591.READ_ONLY_ADDRESS);
    }

    @Override
    public Description description() {
        return DESCRIPTION;
    }

    @Override
    public boolean identifies(I2cDevice device) {
        return device.read(Registers.ID) == Registers.TSL2591_ID;
    }

    @Override
    public boolean mayRepeatRead(int command) {
        return true;
    }

    /** Every write sets a register to a fixed value, and the chip acts only when a value changes. */
    @Override
    public boolean mayRepeatWrite(int command) {
        return true;
    }

    @Override
    public Sensor open(Wiring wiring, Calibration calibration, Timebase time) {
        return new Tsl2591Sensor(Tsl2591.open(wiring.i2c(), time), calibration.luxFactor());
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed) {
        return simulate(scene, time, seed, Imperfections.NONE);
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed, Imperfections imperfections) {
        return Wiring.of(new SimulatedTsl2591(scene, time, new Random(seed)::nextGaussian, imperfections));
    }
}
