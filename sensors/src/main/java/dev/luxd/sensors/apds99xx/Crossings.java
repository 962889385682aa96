package dev.luxd.sensors.apds99xx;

import dev.luxd.sensors.chip.Values;
import java.util.Optional;

/** Turns the thresholds that a user has set into raw counts, at the range in force. */
final class Crossings {
    /** Below this many counts the share of infrared cannot be told (AV02-2867EN). */
    private static final int RELIABLE = 10;

    private final Variant variant;
    private final double luxFactor;
    private final Window lightWindow;
    private final Window proximityWindow;
    private Optional<Reading> last = Optional.empty();

    /** The unit of the light thresholds per {@link Reading#level}; for lux it depends on the share of infrared. */
    private double scale;

    Crossings(Variant variant, double luxFactor) {
        this.variant = variant;
        this.luxFactor = luxFactor;
        lightWindow = new Window(Settings.light(variant), 0xFFFF);
        proximityWindow = new Window(Settings.PROXIMITY, variant.maxProximity());
        scale = variant.hasColour() ? 1 : variant.lux(1, 0).orElseThrow() * luxFactor;
    }

    void note(Reading reading) {
        last = Optional.of(reading);
        double lux = reading.lux().orElse(0);
        if (lux > 0 && reading.count(Channel.CLEAR) >= RELIABLE) {
            scale = lux * luxFactor / reading.rate(Channel.CLEAR);
        }
    }

    Optional<Threshold> light(Values settings, Config config) {
        double sensitivity = config.sensitivity(variant);
        Optional<Integer> count = last.map(reading -> (int) Math.round(reading.rate(Channel.CLEAR) * sensitivity));
        return lightWindow.place(settings, sensitivity / scale, count, Variant.fullScale(config.steps()));
    }

    Optional<Threshold> proximity(Values settings) {
        // A blinded chip reads an unknown count, around which no window can be put.
        if (last.isPresent() && last.get().proximity().isEmpty()) {
            return Optional.empty();
        }
        Optional<Integer> count = last.map(reading -> reading.proximity().orElseThrow());
        return proximityWindow.place(settings, 1, count, variant.maxProximity());
    }
}
