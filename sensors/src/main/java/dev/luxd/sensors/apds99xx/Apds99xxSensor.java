package dev.luxd.sensors.apds99xx;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.InterruptLine;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.IdCheck;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.driver.SensorAdapters;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/** Adapts the driver to {@link Sensor}. Between frames the chip is powered down, unless thresholds are set. */
final class Apds99xxSensor implements Sensor {
    /** The longest wait on the interrupt pin between two checks for cancellation. */
    private static final Duration MAX_PIN_WAIT = Duration.ofMillis(20);

    private static final Duration STATUS_POLL_PERIOD = Duration.ofMillis(50);

    /** The status is polled even with an interrupt pin, in case its wire is loose or the chip was reset. */
    private static final Duration FALLBACK_POLL_PERIOD = Duration.ofSeconds(1);

    private final Apds99xx chip;
    private final Variant variant;
    private final Optional<InterruptLine> pin;
    private final double luxFactor;
    private final Timebase time;
    private final ThresholdConverter thresholds;
    private final List<Field> readings;
    private Values settings;

    Apds99xxSensor(
            Variant variant,
            int acceptedId,
            Description description,
            Wiring wiring,
            Calibration calibration,
            Timebase time) {
        this.variant = variant;
        this.time = time;
        pin = wiring.interrupt();
        luxFactor = calibration.luxFactor();
        thresholds = new ThresholdConverter(variant, luxFactor);
        readings = description.readings();
        settings = description.defaults();
        chip = Apds99xx.open(wiring.i2c(), variant, acceptedId, time);
    }

    @Override
    public Values identity() {
        return chip.isClone() ? Values.NONE.with(REVISION, "clone with id 0x%02x".formatted(chip.id())) : Values.NONE;
    }

    @Override
    public IdCheck idCheck() {
        return chip.isClone() ? IdCheck.TOLERATED : IdCheck.MATCHED;
    }

    @Override
    public void configure(Values wanted) {
        chip.configure(Apds99xxFields.config(variant, wanted));
        settings = wanted;
    }

    @Override
    public Optional<Frame> measure(Waiter waiter) {
        return chip.measure(waiter).map(this::frame);
    }

    @Override
    public Optional<Frame> idle(Duration span, Waiter waiter) {
        Optional<Threshold> light = thresholds.light(settings, chip.config());
        Optional<Threshold> proximity = chip.config().pulses() > 0 ? thresholds.proximity(settings) : Optional.empty();
        boolean hasThresholds = light.isPresent() || proximity.isPresent();
        Duration untilFirstResult = chip.timeUntilStartable().plus(chip.config().measuringTime(variant));
        if (!hasThresholds || span.compareTo(untilFirstResult) < 0) {
            return Sensor.super.idle(span, waiter);
        }
        long end = time.nanos() + span.toNanos();
        if (!waiter.pause(chip.timeUntilStartable())) {
            return Optional.empty();
        }
        chip.start(light, proximity);
        Optional<Frame> crossingFrame = watchThresholds(end, waiter);
        chip.powerDown();
        return crossingFrame;
    }

    @Override
    public void close() {
        SensorAdapters.closeUnlessAbsent(chip::close);
    }

    private Optional<Frame> watchThresholds(long end, Waiter waiter) {
        boolean pinStuckLow = false;
        while (end - time.nanos() > 0) {
            // A pin that is low with no interrupt pending is shared or shorted. Waiting on it would be a busy loop.
            boolean usePin = pin.isPresent() && !pinStuckLow;
            boolean waited =
                    usePin ? awaitPin(pin.get(), end, waiter) : waiter.pause(timeUntil(end, STATUS_POLL_PERIOD));
            if (!waited) {
                break;
            }
            if (!chip.pending().isEmpty()) {
                // Measure anew if there is no usable result: a proximity interrupt can come before the first light
                // result, and the analog saturation flag may be left from an earlier cycle.
                return chip.latest()
                        .filter(reading -> !reading.overdriven())
                        .or(() -> chip.measure(waiter))
                        .map(this::frame);
            }
            pinStuckLow = pin.isPresent() && pin.get().await(Duration.ZERO);
        }
        return Optional.empty();
    }

    /** Waits until the pin is low or the fallback poll is due; false if the waiter cancelled the wait. */
    private boolean awaitPin(InterruptLine line, long end, Waiter waiter) {
        long pollAt = time.nanos() + timeUntil(end, FALLBACK_POLL_PERIOD).toNanos();
        while (waiter.pause(Duration.ZERO)) {
            if (line.await(timeUntil(pollAt, MAX_PIN_WAIT)) || pollAt - time.nanos() <= 0) {
                return true;
            }
        }
        return false;
    }

    private Duration timeUntil(long end, Duration max) {
        return Duration.ofNanos(Math.max(0, Math.min(end - time.nanos(), max.toNanos())));
    }

    private Frame frame(Reading reading) {
        thresholds.update(reading);
        Values values = variant.hasColour()
                ? Values.NONE.with(Field.LIGHT_LEVEL, SensorAdapters.calibrated(reading.level(), 1))
                : Values.NONE.with(Field.ILLUMINANCE, SensorAdapters.calibrated(reading.lux(), luxFactor));
        values = values.with(Field.SATURATED, reading.saturated());
        Map<String, Double> raw = new HashMap<>();
        for (Channel channel : variant.channels()) {
            raw.put(Apds99xxFields.name(channel), (double) reading.count(channel));
            if (!reading.isClipped(channel)) {
                values = values.with(Field.counts(Apds99xxFields.name(channel)), reading.count(channel));
            }
        }
        values = values.only(readings).with(settings.only(List.of(Field.GAIN, Field.EXPOSURE)));
        OptionalInt proximity = reading.proximity();
        return new Frame(proximity.isPresent() ? values.with(Field.PROXIMITY, proximity.getAsInt()) : values, raw);
    }
}
