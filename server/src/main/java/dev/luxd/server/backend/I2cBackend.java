package dev.luxd.server.backend;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Sensor;
import java.util.function.Supplier;

/** Runs a chip's own driver over I2C, on a real bus or a simulated one. */
public final class I2cBackend implements SensorBackend {
    private final Chip chip;
    private final Supplier<Wiring> openWiring;
    private final Calibration calibration;
    private final Timebase time;

    public I2cBackend(Chip chip, Supplier<Wiring> openWiring, Calibration calibration, Timebase time) {
        this.chip = chip;
        this.openWiring = openWiring;
        this.calibration = calibration;
        this.time = time;
    }

    @Override
    public SensorConnection open(BusTrace trace, TransferListener listener) {
        Wiring bare = openWiring.get();
        I2cDevice i2c = new RetryingI2cDevice(new TracingI2cDevice(bare.i2c(), trace, listener), chip, listener);
        Wiring wiring = new Wiring(i2c, bare.interrupt(), bare.pdm(), bare.analog());
        try {
            return new I2cConnection(chip, chip.open(wiring, calibration, time), wiring);
        } catch (RuntimeException e) {
            try (wiring) {
                throw e;
            }
        }
    }

    private record I2cConnection(Chip chip, Sensor sensor, Wiring wiring) implements SensorConnection {
        @Override
        public void checkPresence() {
            // Any answer will do. If the chip has been reset, the next frame finds that out.
            chip.checkPresence(wiring.i2c());
        }

        @Override
        public void close() {
            try (wiring) {
                sensor.close();
            }
        }
    }
}
