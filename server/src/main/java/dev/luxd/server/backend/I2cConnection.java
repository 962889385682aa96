package dev.luxd.server.backend;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.config.SensorConfig;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An open sensor with its wiring. */
public record I2cConnection(Sensor sensor, Wiring wiring, Values identity) {
    /** Opens the sensor and gives it these settings. If that fails, nothing stays open. */
    public static I2cConnection open(
            SensorConfig plan, Values settings, UnaryOperator<I2cDevice> traced, Timebase time) {
        Wiring bare = plan.wiring().get();
        Wiring wiring = new Wiring(traced.apply(bare.i2c()), bare.interrupt(), bare.pdm(), bare.analog());
        Sensor sensor = null;
        try {
            sensor = plan.controls().chip().open(wiring, plan.calibration(), time);
            sensor.configure(settings);
            return new I2cConnection(sensor, wiring, sensor.identity());
        } catch (RuntimeException e) {
            close(sensor, wiring).ifPresent(e::addSuppressed);
            throw e;
        }
    }

    /** Powers the chip down and lets go of the bus; gives the failure of that, to be expected of a faulty chip. */
    public Optional<RuntimeException> close() {
        return close(sensor, wiring);
    }

    private static Optional<RuntimeException> close(@Nullable Sensor sensor, Wiring wiring) {
        try (wiring) {
            if (sensor != null) {
                sensor.close();
            }
            return Optional.empty();
        } catch (RuntimeException e) {
            return Optional.of(e);
        }
    }
}
