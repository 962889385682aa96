package dev.luxd.server.sampling;

import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.IdCheck;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.server.settings.LuxCalibration;
import java.time.Duration;
import java.util.Optional;

/** A sensor that takes its thresholds and gives its frames in calibrated lux. */
final class CalibratedSensor implements Sensor {
    private final Sensor sensor;
    private Values settings = Values.NONE;

    CalibratedSensor(Sensor sensor) {
        this.sensor = sensor;
    }

    @Override
    public Values identity() {
        return sensor.identity();
    }

    @Override
    public IdCheck idCheck() {
        return sensor.idCheck();
    }

    @Override
    public void configure(Values wanted) {
        settings = wanted;
        sensor.configure(LuxCalibration.applyToSettings(wanted));
    }

    @Override
    public Optional<Frame> measure(Waiter waiter) {
        return sensor.measure(waiter).map(this::calibrated);
    }

    @Override
    public Optional<Frame> idle(Duration time, Waiter waiter) {
        return sensor.idle(time, waiter).map(this::calibrated);
    }

    @Override
    public Optional<Flicker> flicker(Duration idle, Waiter waiter) {
        return sensor.flicker(idle, waiter);
    }

    @Override
    public void restartFlicker() {
        sensor.restartFlicker();
    }

    @Override
    public void beginUrgentFlicker() {
        sensor.beginUrgentFlicker();
    }

    @Override
    public void close() {
        sensor.close();
    }

    private Frame calibrated(Frame frame) {
        return new Frame(LuxCalibration.applyToFrame(frame.values(), settings), frame.raw());
    }
}
