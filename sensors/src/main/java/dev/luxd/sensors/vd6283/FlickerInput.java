package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;
import java.util.Optional;

/** The host's input for one of the chip's flicker outputs. */
interface FlickerInput {
    FlickerOutput output();

    /** Samples a second. */
    double rate();

    /** Evenly spaced samples as a share of full scale, for about the given time; empty if the waiter cancelled. */
    Optional<double[]> read(Duration length, Waiter waiter);
}
