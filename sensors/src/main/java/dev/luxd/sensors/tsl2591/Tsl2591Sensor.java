package dev.luxd.sensors.tsl2591;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.IdCheck;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.driver.SensorAdapters;
import java.util.Map;
import java.util.Optional;

/** Adapts the driver to {@link Sensor}. */
final class Tsl2591Sensor implements Sensor {
    static final String CLEAR = "clear";
    static final String INFRARED = "ir";

    private final Tsl2591 chip;
    private final double luxFactor;

    Tsl2591Sensor(Tsl2591 chip, double luxFactor) {
        this.chip = chip;
        this.luxFactor = luxFactor;
    }

    static IntegrationTime integrationTime(double exposure) {
        return SensorAdapters.nearest(IntegrationTime.values(), IntegrationTime::seconds, exposure);
    }

    @Override
    public Values identity() {
        return Values.NONE;
    }

    @Override
    public IdCheck idCheck() {
        return IdCheck.MATCHED;
    }

    @Override
    public void configure(Values settings) {
        chip.configure(
                SensorAdapters.nearest(Gain.values(), Gain::factor, settings.amount(Field.GAIN)),
                integrationTime(settings.amount(Field.EXPOSURE)));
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
        int fullScale = reading.time().fullScale();
        Values values = SensorAdapters.illuminance(reading.lux(), luxFactor)
                .with(Field.counts(CLEAR), SensorAdapters.unclipped(reading.clear(), fullScale))
                .with(Field.counts(INFRARED), SensorAdapters.unclipped(reading.infrared(), fullScale))
                .with(Field.GAIN, reading.gain().factor())
                .with(Field.EXPOSURE, reading.time().seconds());
        return new Frame(values, Map.of(CLEAR, (double) reading.clear(), INFRARED, (double) reading.infrared()));
    }
}
