package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;
import java.util.Optional;

/** The host's end of one of the chip's flicker outputs. */
interface FlickerInput {
    FlickerOutput output();

    /** Samples a second. */
    double rate();

    /** Even samples as a share of full scale, over about this long; empty if the waiter called it off. */
    Optional<double[]> read(Duration length, Waiter waiter);
}
