package dev.luxd.sensors.veml7700;

import java.util.OptionalDouble;

/**
 * The raw counts of one conversion, with the range that they were taken in.
 *
 * @param als the channel that follows the eye's response
 * @param white the channel that takes in infrared as well; it has no unit
 */
public record Reading(int als, int white, Gain gain, IntegrationTime time) {
    static final int FULL_SCALE = 0xFFFF;

    /**
     * The lux seconds of one count at a gain of 1. This is the 0.0042 lx a count of the datasheet since its revision 1.7;
     * Vishay calls the earlier 0.0036 a mistake.
     */
    static final double LUX_SECONDS_PER_COUNT = 0.00672;

    /** The correction turns this into 102,000 lx, and beyond it grows faster than any light on earth. */
    private static final double MAX_CORRECTABLE_LUX = 22_000;

    /** The illuminance without the correction, as Linux gives it; empty if the count is at full scale. */
    public OptionalDouble linearLux() {
        return als >= FULL_SCALE
                ? OptionalDouble.empty()
                : OptionalDouble.of(als * LUX_SECONDS_PER_COUNT / (gain.factor() * time.seconds()));
    }

    /**
     * The illuminance, with Vishay's correction for non-linearity at the gains 1/8 and 1/4. It is rough above 10,000 lx.
     *
     * @return empty if the count is at full scale, or the light is beyond the correction's range
     */
    public OptionalDouble lux() {
        return linearLux().stream()
                .filter(linear -> linear <= MAX_CORRECTABLE_LUX)
                .map(linear -> gain.isForDimLight() ? linear : corrected(linear))
                .findAny();
    }

    /** The polynomial of Vishay's application note 84323. */
    static double corrected(double linear) {
        return (((6.0135e-13 * linear - 9.3924e-9) * linear + 8.1488e-5) * linear + 1.0023) * linear;
    }
}
