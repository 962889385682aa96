package dev.luxd.sensors.veml7700;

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
import dev.luxd.sensors.driver.SensorAdapters;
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
 * The VEML7700 or the VEML6030 as a {@link Chip}.
 *
 * <p>Not API: public only for the catalog. Use {@code Chips.named}.
 */
public final class Veml7700Chip implements Chip, SimulatorFactory {
    public static final Chip VEML7700 =
            new Veml7700Chip("veml7700", List.of(Veml7700.ADDRESS), Set.of(Registers.ID_AT_FIRST_ADDRESS));
    public static final Chip VEML6030 = new Veml7700Chip(
            "veml6030",
            List.of(Veml7700.ADDRESS, Veml7700.SECOND_ADDRESS),
            Set.of(Registers.ID_AT_FIRST_ADDRESS, Registers.ID_AT_SECOND_ADDRESS));

    private static final Description DESCRIPTION = new Description(
            List.of(
                    Field.ILLUMINANCE,
                    Field.SATURATED,
                    Field.counts(Veml7700Sensor.VISIBLE),
                    Field.counts(Veml7700Sensor.WHITE)),
            List.of(
                    new Setting.Steps(
                            Field.EXPOSURE,
                            Stream.of(IntegrationTime.values())
                                    .map(IntegrationTime::seconds)
                                    .toList(),
                            0.1),
                    new Setting.Steps(
                            Field.GAIN,
                            Stream.of(Gain.values()).map(Gain::factor).toList(),
                            Gain.X1_8.factor()),
                    new Setting.Toggle(Veml7700Sensor.CORRECTION, true)),
            List.of(new Description.Channel(Veml7700Sensor.VISIBLE, Optional.of(Field.GAIN), true)),
            exposure -> Reading.FULL_SCALE,
            Duration.ofMillis(10),
            Set.of(),
            RangingTraits.DEFAULT
                    .withWaitFactor(Veml7700.PERIODS)
                    .withLinearLimit(Veml7700Chip::linearLimit)
                    .withoutConverterLimit());

    private final String name;
    private final List<Integer> addresses;
    private final Set<Integer> ids;

    private Veml7700Chip(String name, List<Integer> addresses, Set<Integer> ids) {
        this.name = name;
        this.addresses = addresses;
        this.ids = ids;
    }

    private static double linearLimit(double gain) {
        return SensorAdapters.nearest(Gain.values(), Gain::factor, gain).isForDimLight()
                ? Gain.DIM_LIGHT_LUX / Reading.LUX_SECONDS_PER_COUNT
                : Double.POSITIVE_INFINITY;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public List<Integer> addresses() {
        return addresses;
    }

    @Override
    public Description description() {
        return DESCRIPTION;
    }

    /** The white channel is kept out of ranging, so that infrared light cannot cost lux its resolution. */
    @Override
    public List<String> alternateChannels() {
        return List.of(Veml7700Sensor.WHITE);
    }

    @Override
    public boolean identifies(I2cDevice device) {
        return ids.contains(Registers.read(device, Registers.ID));
    }

    @Override
    public boolean mayRepeatRead(int command) {
        return true;
    }

    /** Every write sets a register to a fixed value, and waits are counted from the last one. */
    @Override
    public boolean mayRepeatWrite(int command) {
        return true;
    }

    @Override
    public Sensor open(Wiring wiring, Calibration calibration, Timebase time) {
        Veml7700 chip = Veml7700.open(wiring.i2c(), time);
        return new Veml7700Sensor(chip, ids.contains(chip.id()), calibration.luxFactor());
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed) {
        return simulate(scene, time, seed, Imperfections.NONE);
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed, Imperfections imperfections) {
        return Wiring.of(new SimulatedVeml7700(scene, time, new Random(seed)::nextGaussian, imperfections));
    }
}
