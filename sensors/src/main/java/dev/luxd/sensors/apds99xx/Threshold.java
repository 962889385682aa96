package dev.luxd.sensors.apds99xx;

/**
 * A window of raw counts, ends included. The chip interrupts when a result lies outside it for some cycles in a row.
 *
 * @param persistence those cycles: for light 1, 2, 3 or a multiple of 5 up to 60; for proximity 1 to 15
 */
public record Threshold(int low, int high, int persistence) {
    public Threshold {
        boolean valid = low >= 0 && low <= high && high <= 0xFFFF;
        if (!valid) {
            throw new IllegalArgumentException(
                    "thresholds must rise from low to high within 0 to 65535, not from " + low + " to " + high);
        }
    }
}
