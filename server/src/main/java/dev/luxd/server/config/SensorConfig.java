package dev.luxd.server.config;

import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.settings.SensorSettings;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * How to run one sensor.
 *
 * @param id its name in paths
 * @param configured the settings that the configuration gives
 * @param wiring opens its connections, afresh after each fault
 * @param flickerEvery the time between flicker measurements; empty for none
 */
public record SensorConfig(
        String id,
        SensorSettings controls,
        boolean simulated,
        Values configured,
        Supplier<Wiring> wiring,
        Calibration calibration,
        Optional<Duration> flickerEvery) {}
