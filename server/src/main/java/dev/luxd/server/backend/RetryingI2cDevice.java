package dev.luxd.server.backend;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.chip.Chip;

/** An I2C device that repeats a failed transfer once, if the chip's driver says that this is safe. */
record RetryingI2cDevice(I2cDevice device, Chip chip, TransferListener listener) implements I2cDevice {
    @Override
    public void write(int command, int... data) {
        try {
            device.write(command, data);
        } catch (SensorException e) {
            if (!chip.mayRepeatWrite(command)) {
                throw e;
            }
            listener.transferRepeated();
            device.write(command, data);
        }
    }

    @Override
    public int[] read(int command, int length) {
        try {
            return device.read(command, length);
        } catch (SensorException e) {
            if (!chip.mayRepeatRead(command)) {
                throw e;
            }
            listener.transferRepeated();
            return device.read(command, length);
        }
    }

    @Override
    public String location() {
        return device.location();
    }

    @Override
    public void close() {
        device.close();
    }
}
