package dev.luxd.sensors.apds99xx;

import dev.luxd.sensors.chip.Values;
import java.util.Optional;

/**
 * Chooses the chip's threshold window for one pair of user thresholds. The chip interrupts for as long as results are
 * outside its window, so the window is placed around the last result. An interrupt then means that a threshold was
 * crossed, in either direction.
 */
final class ThresholdWindow {
    /**
     * A level must return past a threshold by this share plus {@link #NOISE_COUNTS}, so that noise does not cause
     * repeated crossings.
     */
    private static final double HYSTERESIS = 0.02;

    private static final int NOISE_COUNTS = 2;

    private final Apds99xxFields.ThresholdFields limits;
    private final int maxCount;
    private boolean below;
    private boolean above;

    /** @param maxCount the largest count that the threshold registers hold */
    ThresholdWindow(Apds99xxFields.ThresholdFields limits, int maxCount) {
        this.limits = limits;
        this.maxCount = maxCount;
    }

    /** @param fullScale the count from which the channel is clipped */
    Optional<Threshold> place(Values settings, double countsPerUnit, Optional<Integer> lastCount, int fullScale) {
        if (!limits.areSet(settings)) {
            return Optional.empty();
        }
        // A threshold above full scale is lowered to it. Clipping then counts as a crossing, which gives automatic
        // ranging a frame to react to.
        int low = (int) Math.min(fullScale, Math.ceil(settings.amount(limits.low()) * countsPerUnit));
        double highSetting = settings.amount(limits.high());
        int high = highSetting == 0 ? maxCount : (int) Math.min(fullScale - 1, highSetting * countsPerUnit);
        int lowReleaseCount = Math.min(fullScale - 1, low + margin(low));
        int highReleaseCount = Math.max(1, high - margin(high));
        int count = Math.min(fullScale, lastCount.orElse(low));
        boolean staysBelow = below && low > 0 && count <= lowReleaseCount;
        boolean staysAbove = above && highSetting > 0 && count >= highReleaseCount;
        below = count < low || staysBelow;
        above = count > high || staysAbove;
        int persistence = (int) settings.amount(limits.persistence());
        if (below) {
            return Optional.of(new Threshold(0, lowReleaseCount, persistence));
        }
        return Optional.of(
                above ? new Threshold(highReleaseCount, maxCount, persistence) : new Threshold(low, high, persistence));
    }

    private static int margin(int count) {
        return NOISE_COUNTS + (int) (count * HYSTERESIS);
    }
}
