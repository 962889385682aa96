package dev.luxd.server.backend;

import dev.luxd.sensors.SensorException;

/** Opens one sensor, whether it is an I2C chip, a simulator or something else. It is used again after each fault. */
@FunctionalInterface
public interface SensorBackend {
    /**
     * Opens the sensor with its default settings. If that fails, nothing stays open.
     *
     * @param trace receives each transfer
     *
     * @throws SensorException if the sensor cannot be reached
     */
    SensorConnection open(BusTrace trace, TransferListener listener);
}
