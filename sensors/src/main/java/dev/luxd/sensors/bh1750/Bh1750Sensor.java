package dev.luxd.sensors.bh1750;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.driver.SensorAdapters;
import java.util.Map;
import java.util.Optional;

/** Adapts the driver to {@link Sensor}. MTreg is presented as the exposure, and the modes H and H2 as gains of 1 and 2. */
final class Bh1750Sensor implements Sensor {
    static final String CHANNEL = "visible";

    /** One step for each unit of MTreg: the typical 120 ms over 69. */
    static final Setting.Range EXPOSURE = new Setting.Range(Field.EXPOSURE, 0.05394, 0.44196, 0.00174, 0.12006);

    private final Bh1750 chip;
    private final double luxFactor;

    Bh1750Sensor(Bh1750 chip, double luxFactor) {
        this.chip = chip;
        this.luxFactor = luxFactor;
    }

    @Override
    public Values identity() {
        return Values.NONE;
    }

    @Override
    public void configure(Values settings) {
        int mtreg = (int) Math.round(settings.amount(Field.EXPOSURE) / EXPOSURE.step());
        chip.configure(settings.amount(Field.GAIN) > Mode.H.gain() ? Mode.H2 : Mode.H, mtreg);
    }

    @Override
    public Optional<Frame> measure(Waiter waiter) {
        return chip.measure(waiter).map(this::frame);
    }

    @Override
    public void close() {
        SensorAdapters.closeUnlessAbsent(chip::close);
    }

    private Frame frame(Reading reading) {
        Values values = SensorAdapters.illuminance(reading.lux(), luxFactor)
                .with(Field.counts(CHANNEL), SensorAdapters.unclipped(reading.count(), Reading.FULL_SCALE))
                .with(Field.GAIN, reading.mode().gain())
                .with(Field.EXPOSURE, EXPOSURE.nearest(reading.mtreg() * EXPOSURE.step()));
        return new Frame(values, Map.of(CHANNEL, (double) reading.count()));
    }
}
