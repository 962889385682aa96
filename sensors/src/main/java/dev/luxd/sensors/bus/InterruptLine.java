package dev.luxd.sensors.bus;

import java.time.Duration;

/** A chip's active-low interrupt pin. */
public interface InterruptLine extends AutoCloseable {
    /** Waits until the line is low, or for the time-out; true if it is low. */
    boolean await(Duration timeout);

    @Override
    void close();
}
