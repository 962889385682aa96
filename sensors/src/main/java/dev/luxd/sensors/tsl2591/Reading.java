package dev.luxd.sensors.tsl2591;

import java.util.OptionalDouble;

/**
 * The raw counts of one conversion, with the range that they were taken in.
 *
 * @param clear CH0: visible and infrared light
 * @param infrared CH1
 */
public record Reading(int clear, int infrared, Gain gain, IntegrationTime time) {
    /** The lux seconds of one count at a gain of 1, in light without infrared. */
    static final double LUX_SECONDS_PER_COUNT = 0.408;

    /** Whether either channel is clipped. Lux would then fall as the light grows. */
    public boolean saturated() {
        return Math.max(clear, infrared) >= time.fullScale();
    }

    /**
     * The illuminance by the formula that Linux, Zephyr and Adafruit's Arduino library share; empty when saturated. The maker
     * has published none, and this one may read 40 % low until it is calibrated.
     */
    public OptionalDouble lux() {
        if (saturated()) {
            return OptionalDouble.empty();
        }
        double visible = clear - infrared;
        double counts = visible > 0 ? visible * visible / clear : 0;
        return OptionalDouble.of(counts * LUX_SECONDS_PER_COUNT / (gain.factor() * time.seconds()));
    }
}
