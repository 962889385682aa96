package dev.luxd.sensors.apds99xx;

import dev.luxd.sensors.chip.Values;
import java.util.Optional;

/**
 * Places the chip's window for one pair of thresholds. The chip interrupts for as long as a result is outside it, so it
 * goes around the last result: then an interrupt is a crossing, in either direction.
 */
final class Window {
    /** How far a level must come back, as a share and in counts, so that noise is no stream of crossings. */
    private static final double HYSTERESIS = 0.02;

    private static final int NOISE = 2;

    private final Settings.Limits limits;
    private final int largest;
    private boolean below;
    private boolean above;

    /** @param largest the largest count that the threshold registers hold */
    Window(Settings.Limits limits, int largest) {
        this.limits = limits;
        this.largest = largest;
    }

    /** @param clipped the count from which the channel is clipped */
    Optional<Threshold> place(Values settings, double countsPerUnit, Optional<Integer> lastCount, int clipped) {
        if (!limits.areSet(settings)) {
            return Optional.empty();
        }
        // A threshold beyond the range moves to its end. Clipping is then a crossing, and ranging can follow.
        int low = (int) Math.min(clipped, Math.ceil(settings.amount(limits.low()) * countsPerUnit));
        double highest = settings.amount(limits.high());
        int high = highest == 0 ? largest : (int) Math.min(clipped - 1, highest * countsPerUnit);
        int backUp = Math.min(clipped - 1, low + margin(low));
        int backDown = Math.max(1, high - margin(high));
        int count = Math.min(clipped, lastCount.orElse(low));
        below = count < low || (below && low > 0 && count <= backUp);
        above = count > high || (above && highest > 0 && count >= backDown);
        int persistence = (int) settings.amount(limits.persistence());
        if (below) {
            return Optional.of(new Threshold(0, backUp, persistence));
        }
        return Optional.of(
                above ? new Threshold(backDown, largest, persistence) : new Threshold(low, high, persistence));
    }

    private static int margin(int count) {
        return NOISE + (int) (count * HYSTERESIS);
    }
}
