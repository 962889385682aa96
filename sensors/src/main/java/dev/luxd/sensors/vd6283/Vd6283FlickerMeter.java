package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.Flicker;
import java.time.Duration;
import java.util.Optional;

/** Measures flicker between two frames, and leaves the driver stopped and set as it was. */
@SuppressWarnings("unused")
final class Vd6283FlickerMeter {
    Vd6283FlickerMeter(Vd6283 driver, Wiring wiring, Timebase time) {}

    /** As {@link dev.luxd.sensors.chip.Sensor#flicker}. */
    Optional<Flicker> measure(Duration idle, Waiter waiter) {
        return Optional.empty();
    }

    /** Called before the sensor is configured, whether by its user or by automatic ranging. */
    void settingsChanged() {}
}
