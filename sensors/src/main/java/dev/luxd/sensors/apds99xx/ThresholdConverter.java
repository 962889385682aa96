package dev.luxd.sensors.apds99xx;

import dev.luxd.sensors.chip.Values;
import java.util.Optional;

/** Converts the thresholds that a user has set into raw counts, for the current gain and exposure. */
final class ThresholdConverter {
    /** Below this many counts the share of infrared is unreliable (AV02-2867EN). */
    private static final int MIN_COUNTS_FOR_IR_RATIO = 10;

    private final Variant variant;
    private final double luxFactor;
    private final ThresholdWindow lightWindow;
    private final ThresholdWindow proximityWindow;
    private Optional<Reading> lastReading = Optional.empty();

    /**
     * Converts {@link Reading#level} to the unit of the light thresholds. For lux it depends on the share of infrared.
     */
    private double unitsPerLevel;

    ThresholdConverter(Variant variant, double luxFactor) {
        this.variant = variant;
        this.luxFactor = luxFactor;
        lightWindow = new ThresholdWindow(Apds99xxFields.light(variant), 0xFFFF);
        proximityWindow = new ThresholdWindow(Apds99xxFields.PROXIMITY, variant.maxProximity());
        unitsPerLevel = variant.hasColour() ? 1 : variant.lux(1, 0).orElseThrow() * luxFactor;
    }

    void update(Reading reading) {
        lastReading = Optional.of(reading);
        double lux = reading.lux().orElse(0);
        if (lux > 0 && reading.count(Channel.CLEAR) >= MIN_COUNTS_FOR_IR_RATIO) {
            unitsPerLevel = lux * luxFactor / reading.rate(Channel.CLEAR);
        }
    }

    Optional<Threshold> light(Values settings, Config config) {
        double sensitivity = config.sensitivity(variant);
        Optional<Integer> count =
                lastReading.map(reading -> (int) Math.round(reading.rate(Channel.CLEAR) * sensitivity));
        return lightWindow.place(settings, sensitivity / unitsPerLevel, count, Variant.fullScale(config.steps()));
    }

    Optional<Threshold> proximity(Values settings) {
        // In light too bright for proximity the count is unknown, so no window can be placed around it.
        if (lastReading.isPresent() && lastReading.get().proximity().isEmpty()) {
            return Optional.empty();
        }
        Optional<Integer> count = lastReading.map(reading -> reading.proximity().orElseThrow());
        return proximityWindow.place(settings, 1, count, variant.maxProximity());
    }
}
