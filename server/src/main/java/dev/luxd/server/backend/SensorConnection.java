package dev.luxd.server.backend;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.chip.Sensor;

/** An open sensor, together with the bus or the files that it uses. */
public interface SensorConnection extends AutoCloseable {
    Sensor sensor();

    /** Throws a {@link SensorException} if the sensor no longer answers. It takes no measurement. */
    void checkPresence();

    /** Powers the sensor down, and releases what it used even if that fails. */
    @Override
    void close();
}
