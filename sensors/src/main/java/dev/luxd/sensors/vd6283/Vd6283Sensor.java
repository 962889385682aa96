package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.IdCheck;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.driver.SensorAdapters;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.light.Chromaticity;
import dev.luxd.sensors.light.ColourMatrix;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;

/**
 * Adapts the driver to {@link Sensor}. Frames are single shots, because in continuous mode a reading that is fetched
 * late is stale.
 */
final class Vd6283Sensor implements Sensor {
    static final Field DARK = new Field("dark", Unit.NONE);
    static final String DARK_CHANNEL = "dark";
    static final Field DARK_COUNTS = Field.counts(DARK_CHANNEL);

    private final Vd6283 driver;
    private final Vd6283FlickerMeter meter;
    private final double luxFactor;
    private final ColourMatrix matrix;

    Vd6283Sensor(Vd6283 driver, Vd6283FlickerMeter meter, Calibration calibration) {
        this.driver = driver;
        this.meter = meter;
        this.luxFactor = calibration.luxFactor();
        this.matrix = calibration.matrix().orElse(Reading.BARE_CHIP);
    }

    @Override
    public Values identity() {
        return Values.NONE.with(UID, driver.uid()).with(REVISION, "0x%02X".formatted(driver.revision()));
    }

    @Override
    public IdCheck idCheck() {
        return IdCheck.MATCHED;
    }

    @Override
    public void configure(Values settings) {
        driver.setExposure(Duration.ofNanos(Math.round(settings.amount(Field.EXPOSURE) * 1e9)));
        for (Channel channel : Channel.values()) {
            driver.setGain(channel, settings.amount(Field.gain(channel.label())));
        }
        driver.setDark(settings.isOn(DARK));
    }

    @Override
    public Optional<Frame> measure(Waiter waiter) {
        Optional<Reading> reading = driver.measure(EnumSet.allOf(Channel.class), waiter);
        reading.ifPresent(meter::noteFrame);
        return reading.map(this::frame);
    }

    @Override
    public Optional<Flicker> flicker(Duration idle, Waiter waiter) {
        return meter.measure(idle, waiter);
    }

    @Override
    public void restartFlicker() {
        meter.restart();
    }

    @Override
    public void beginUrgentFlicker() {
        meter.beginUrgent();
    }

    @Override
    public void close() {
        SensorAdapters.closeUnlessAbsent(driver::close);
    }

    private Frame frame(Reading reading) {
        Values values = light(reading).with(Field.SATURATED, reading.saturated());
        Values gains = Values.NONE;
        Map<String, Double> raw = new HashMap<>();
        for (Channel channel : Channel.values()) {
            Reading.Count count = reading.count(channel);
            if (!reading.clipped(channel)) {
                boolean covered = reading.dark() && channel == Channel.VISIBLE;
                values = values.with(
                        covered ? DARK_COUNTS : Field.counts(channel.label()), SensorAdapters.rounded(count.value()));
            }
            gains = gains.with(Field.gain(channel.label()), count.gain().nominal());
            raw.put(channel.label(), (double) count.raw() / ChipUnits.ONE_COUNT);
        }
        return new Frame(values.with(gains).with(Field.EXPOSURE, ChipUnits.seconds(reading.exposure())), raw);
    }

    private Values light(Reading reading) {
        OptionalDouble lux = SensorAdapters.calibrated(reading.lux(matrix), luxFactor);
        return Values.NONE
                .with(Field.ILLUMINANCE, lux)
                .with(reading.chromaticity(matrix).map(Vd6283Sensor::colour).orElse(Values.NONE));
    }

    private static Values colour(Chromaticity colour) {
        return Values.NONE
                .with(Field.CCT, map(colour.cct(), Math::rint))
                .with(Field.DUV, map(colour.duv(), Vd6283Sensor::fourDecimals))
                .with(Field.X, fourDecimals(colour.x()))
                .with(Field.Y, fourDecimals(colour.y()));
    }

    private static OptionalDouble map(OptionalDouble amount, DoubleUnaryOperator function) {
        return amount.stream().map(function).findAny();
    }

    private static double fourDecimals(double amount) {
        return Math.rint(amount * 1e4) / 1e4;
    }
}
