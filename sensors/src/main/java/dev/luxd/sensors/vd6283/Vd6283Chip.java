package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Description.Feature;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatorFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The VD6283 as one kind of {@link Chip}.
 *
 * <p>Not API: public only for the catalog. Use {@code Chips.named}.
 */
public final class Vd6283Chip implements Chip, SimulatorFactory {
    private static final Description DESCRIPTION = describe();

    @Override
    public String name() {
        return "vd6283";
    }

    @Override
    public List<Integer> addresses() {
        return List.of(Vd6283.ADDRESS);
    }

    @Override
    public Description description() {
        return DESCRIPTION;
    }

    @Override
    public List<String> alternateChannels() {
        return List.of(Vd6283Sensor.DARK_CHANNEL);
    }

    @Override
    public boolean identifies(I2cDevice device) {
        return PowerSequences.identifies(device);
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
        Vd6283 driver = Vd6283.open(wiring.i2c(), time);
        Sensor sensor = new Vd6283Sensor(driver, new Vd6283FlickerMeter(driver, wiring, time), calibration);
        sensor.configure(DESCRIPTION.defaults());
        return sensor;
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed) {
        return simulate(scene, time, seed, Imperfections.NONE);
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed, Imperfections imperfections) {
        SimulatedVd6283 chip = new SimulatedVd6283(scene, time, seed, imperfections);
        return new Wiring(chip, Optional.empty(), Optional.of(new SimulatedPdm(chip, time, seed)), Optional.empty());
    }

    private static Description describe() {
        List<Field> readings =
                new ArrayList<>(List.of(Field.ILLUMINANCE, Field.CCT, Field.DUV, Field.X, Field.Y, Field.SATURATED));
        List<Setting> settings = new ArrayList<>();
        List<Description.Channel> channels = new ArrayList<>();
        double step = ChipUnits.seconds(ChipUnits.EXPOSURE_STEP);
        double longest = ChipUnits.seconds(ChipUnits.EXPOSURE_STEP.multipliedBy(ChipUnits.MAX_EXPOSURE_STEPS));
        settings.add(new Setting.Range(Field.EXPOSURE, step, longest, step, Reading.MATRIX_EXPOSURE));
        List<Double> gains = Arrays.stream(Gain.values()).map(Gain::nominal).toList();
        for (Channel channel : Channel.values()) {
            Field gain = Field.gain(channel.label());
            readings.add(Field.counts(channel.label()));
            settings.add(new Setting.Steps(gain, gains, Gain.X1.nominal()));
            channels.add(new Description.Channel(channel.label(), Optional.of(gain), Reading.RGB.contains(channel)));
        }
        readings.add(Vd6283Sensor.DARK_COUNTS);
        settings.add(new Setting.Toggle(Vd6283Sensor.DARK, false));
        return new Description(
                readings,
                settings,
                channels,
                exposure -> ChipUnits.ceiling(exposure) / ChipUnits.ONE_COUNT,
                ChipUnits.READOUT,
                Set.of(Feature.FLICKER, Feature.COLOUR));
    }
}
