package dev.luxd.sensors.veml7700;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.IdCheck;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.driver.SensorAdapters;
import java.util.Map;
import java.util.Optional;

/** Adapts the driver to {@link Sensor}. */
final class Veml7700Sensor implements Sensor {
    static final String VISIBLE = "visible";
    static final String WHITE = "white";
    static final Field CORRECTION = new Field("correction", Unit.NONE);

    private final Veml7700 chip;
    private final boolean idIsKnown;
    private final double luxFactor;
    private boolean correction = true;

    Veml7700Sensor(Veml7700 chip, boolean idIsKnown, double luxFactor) {
        this.chip = chip;
        this.idIsKnown = idIsKnown;
        this.luxFactor = luxFactor;
    }

    @Override
    public Values identity() {
        return idIsKnown ? Values.NONE : Values.NONE.with(REVISION, "unknown id 0x%04x".formatted(chip.id()));
    }

    @Override
    public IdCheck idCheck() {
        return idIsKnown ? IdCheck.MATCHED : IdCheck.TOLERATED;
    }

    @Override
    public void configure(Values settings) {
        chip.configure(
                SensorAdapters.nearest(Gain.values(), Gain::factor, settings.amount(Field.GAIN)),
                SensorAdapters.nearest(
                        IntegrationTime.values(), IntegrationTime::seconds, settings.amount(Field.EXPOSURE)));
        correction = settings.isOn(CORRECTION);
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
        Values values = SensorAdapters.illuminance(correction ? reading.lux() : reading.linearLux(), luxFactor)
                .with(Field.counts(VISIBLE), SensorAdapters.unclipped(reading.als(), Reading.FULL_SCALE))
                .with(Field.counts(WHITE), SensorAdapters.unclipped(reading.white(), Reading.FULL_SCALE))
                .with(Field.GAIN, reading.gain().factor())
                .with(Field.EXPOSURE, reading.time().seconds());
        return new Frame(values, Map.of(VISIBLE, (double) reading.als()));
    }
}
