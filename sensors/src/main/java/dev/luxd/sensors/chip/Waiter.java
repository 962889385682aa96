package dev.luxd.sensors.chip;

import dev.luxd.sensors.Timebase;
import java.time.Duration;

/** How a sensor waits, so that the owner of its thread can call a long measurement off. */
@FunctionalInterface
public interface Waiter {
    /**
     * Lets the time pass, which may be zero or negative for a mere check.
     *
     * @return false, at once, if the owner wants the thread back
     */
    boolean pause(Duration time);

    /** A waiter that never calls anything off. */
    static Waiter patient(Timebase timebase) {
        return time -> {
            timebase.sleep(time);
            return true;
        };
    }
}
