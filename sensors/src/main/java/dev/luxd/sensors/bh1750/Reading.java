package dev.luxd.sensors.bh1750;

import java.util.OptionalDouble;

/** The raw count of one measurement, with the mode and the MTreg that it was taken with. */
public record Reading(int count, Mode mode, int mtreg) {
    static final int FULL_SCALE = 0xFFFF;

    public boolean saturated() {
        return count >= FULL_SCALE;
    }

    /** The illuminance for a typical part; empty when saturated. */
    public OptionalDouble lux() {
        return saturated() ? OptionalDouble.empty() : OptionalDouble.of(count / mode.countsPerLux(mtreg));
    }
}
