package dev.luxd.sensors.tsl4531x;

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
final class Tsl4531Sensor implements Sensor {
    static final String CHANNEL = "visible";
    static final Field LOW_POWER = new Field("low_power", Unit.NONE);

    private final Tsl4531 chip;
    private final double luxFactor;
    private boolean lowPower;

    Tsl4531Sensor(Tsl4531 chip, double luxFactor) {
        this.chip = chip;
        this.luxFactor = luxFactor;
    }

    static double seconds(IntegrationTime time) {
        return time.duration().toMillis() / 1e3;
    }

    @Override
    public Values identity() {
        return Values.NONE.with(REVISION, chip.part());
    }

    @Override
    public IdCheck idCheck() {
        return IdCheck.MATCHED;
    }

    @Override
    public void configure(Values settings) {
        chip.configure(SensorAdapters.nearest(
                IntegrationTime.values(), Tsl4531Sensor::seconds, settings.amount(Field.EXPOSURE)));
        lowPower = settings.isOn(LOW_POWER);
    }

    @Override
    public Optional<Frame> measure(Waiter waiter) {
        if (lowPower) {
            return chip.measure(waiter).map(this::frame);
        }
        // The chip does not report the progress of a conversion, so a restart is the quickest way to a fresh result.
        chip.start();
        return chip.latest(waiter).map(this::frame);
    }

    @Override
    public void close() {
        SensorAdapters.closeUnlessAbsent(chip::close);
    }

    private Frame frame(Reading reading) {
        Values values = reading.saturated()
                ? Values.NONE.with(Field.SATURATED, true)
                : Values.NONE
                        .with(
                                Field.ILLUMINANCE,
                                SensorAdapters.rounded(reading.lux().orElseThrow() * luxFactor))
                        .with(Field.SATURATED, false)
                        .with(Field.counts(CHANNEL), reading.count());
        return new Frame(
                values.with(Field.EXPOSURE, seconds(reading.time())), Map.of(CHANNEL, (double) reading.count()));
    }
}
