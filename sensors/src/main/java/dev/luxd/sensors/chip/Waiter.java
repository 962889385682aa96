package dev.luxd.sensors.chip;

import dev.luxd.sensors.Timebase;
import java.time.Duration;

/** Performs a sensor's waits, so that the owner of the thread can cancel a long measurement. */
@FunctionalInterface
public interface Waiter {
    /**
     * Waits for the given time. A time of zero or less only checks for cancellation.
     *
     * @return false, without waiting any longer, if the operation is cancelled
     */
    boolean pause(Duration time);

    /** A waiter that always waits for the whole time and never cancels. */
    static Waiter patient(Timebase timebase) {
        return time -> {
            timebase.sleep(time);
            return true;
        };
    }
}
