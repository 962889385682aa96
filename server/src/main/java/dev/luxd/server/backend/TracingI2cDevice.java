package dev.luxd.server.backend;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.bus.I2cDevice;
import java.util.function.Supplier;

/** An I2C device that records each transfer, and repeats one that fails once. */
public final class TracingI2cDevice implements I2cDevice {
    private final I2cDevice device;
    private final BusTrace trace;
    private final Runnable progress;

    public TracingI2cDevice(I2cDevice device, BusTrace trace, Runnable progress) {
        this.device = device;
        this.trace = trace;
        this.progress = progress;
    }

    @Override
    public void write(int command, int... data) {
        transfer(true, command, () -> {
            device.write(command, data);
            return data;
        });
    }

    @Override
    public int[] read(int command, int length) {
        return transfer(false, command, () -> device.read(command, length));
    }

    private int[] transfer(boolean write, int command, Supplier<int[]> attempt) {
        for (boolean last = false; ; last = true) {
            progress.run();
            try {
                int[] data = attempt.get();
                trace.transfer(write, command, data, "");
                return data;
            } catch (SensorException e) {
                trace.transfer(write, command, new int[0], " failed: " + e.reason());
                if (last) {
                    throw e;
                }
            }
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
