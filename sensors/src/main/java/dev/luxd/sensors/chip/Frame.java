package dev.luxd.sensors.chip;

import java.util.Map;

/**
 * One measurement.
 *
 * @param values the readings that could be measured, and the gains and the exposure that they were taken with
 * @param raw each channel's count before calibration, clipped or not, in the units of {@link Description#fullScale}
 */
public record Frame(Values values, Map<String, Double> raw) {
    public Frame {
        raw = Map.copyOf(raw);
    }
}
