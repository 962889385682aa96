package dev.luxd.server.backend;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.chip.Chip;
import java.util.function.Supplier;

/** An I2C device that repeats a failed transfer once, if the chip's driver says that this is safe. */
record RetryingI2cDevice(I2cDevice device, Chip chip, TransferListener listener) implements I2cDevice {
    @Override
    public void write(int command, int... data) {
        attempt(chip.mayRepeatWrite(command), () -> {
            device.write(command, data);
            return data;
        });
    }

    @Override
    public int[] read(int command, int length) {
        return attempt(chip.mayRepeatRead(command), () -> device.read(command, length));
    }

    @Override
    public int[] receive(int length) {
        return attempt(chip.mayRepeatReceive(), () -> device.receive(length));
    }

    private int[] attempt(boolean mayRepeat, Supplier<int[]> transfer) {
        try {
            return transfer.get();
        } catch (SensorException e) {
            if (!mayRepeat) {
                throw e;
            }
            listener.transferRepeated();
            return transfer.get();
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
