package dev.luxd.server.backend;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.bus.I2cDevice;
import java.util.OptionalInt;
import java.util.function.Supplier;

/** An I2C device that records each transfer in a {@link BusTrace}. */
record TracingI2cDevice(I2cDevice device, BusTrace trace, TransferListener listener) implements I2cDevice {
    @Override
    public void write(int command, int... data) {
        traced(true, OptionalInt.of(command), () -> {
            device.write(command, data);
            return data;
        });
    }

    @Override
    public int[] read(int command, int length) {
        return traced(false, OptionalInt.of(command), () -> device.read(command, length));
    }

    @Override
    public int[] receive(int length) {
        return traced(false, OptionalInt.empty(), () -> device.receive(length));
    }

    private int[] traced(boolean write, OptionalInt command, Supplier<int[]> transfer) {
        listener.transferStarted();
        try {
            int[] data = transfer.get();
            trace.transfer(write, command, data, "");
            return data;
        } catch (SensorException e) {
            trace.transfer(write, command, new int[0], " failed: " + e.reason());
            throw e;
        } finally {
            listener.transferEnded();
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
