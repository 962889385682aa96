package dev.luxd.server.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.sensors.chip.Field;
import java.util.List;

/** What a person must know beside a sensor's figures: how far a verdict reaches, or why there is none and what to do. */
final class ReadingNotes {
    private ReadingNotes() {}

    /** One line for each note; none for anything but a flicker result or a saturated frame. */
    static List<String> of(ResponseFields reading) {
        JsonNode fields = reading.fields();
        if (fields.path(Field.SATURATED.name()).booleanValue()) {
            return List.of(
                    "The sensor is saturated: the light is too bright for its range, so what clipped is left out.",
                    "Turn 'auto' on, or lower the gain or the exposure. If it lasts, move away or use a neutral filter.");
        }
        if (!fields.has("risk") || !fields.path("bandwidth").isNumber()) {
            return List.of();
        }
        String limit = TerminalText.of(fields.path("bandwidth")) + " Hz";
        if (fields.path("risk").asText().equals("unknown")) {
            return whyUnknown(fields.path("reason").asText(), limit);
        }
        return List.of(
                fields.path("detected").booleanValue()
                        ? "Flicker was seen. The figures take in what is up to " + limit + "."
                        : "No flicker was seen up to " + limit + ".",
                switch (fields.path("source").asText()) {
                    case "spi", "iio" -> "The flicker pin found no higher frequency in its own range.";
                    case "i2c" -> "Over I2C alone, faster flicker can look like steady light, however deep it is.";
                    default -> "Faster flicker can look like steady light, however deep it is.";
                },
                "The verdict is indicative, and not a test of compliance.");
    }

    private static List<String> whyUnknown(String reason, String limit) {
        return switch (reason) {
            case "dark" -> unknown("there is too little light", "Move the sensor closer to the lamp.");
            case "saturated" ->
                unknown("the light is so bright that its crests may clip", "Move away, or use a neutral filter.");
            case "changing" ->
                unknown(
                        "the light's level changed during the measurement",
                        "Fix the sensor in place, and keep shadows and daylight off it.");
            case "noisy" ->
                unknown("no flicker was seen, but the noise could hide some", "Give the sensor more light.");
            case "unresolved" ->
                unknown(
                        "the light varies faster than " + limit + ", as most PWM does, or has no period",
                        "Record it with a photodiode and an oscilloscope, for 'luxd flicker'.");
            case "aliased" ->
                unknown(
                        "the flicker keeps step with the frames, so other frequencies fit as well",
                        "Set the sensor's interval to 1 s or more.");
            case "borderline" ->
                unknown(
                        "the depth is within its error of the limit between two classes",
                        "Assume the worse class, or give the sensor more light.");
            case "busy" ->
                unknown(
                        "too few exposures could be taken, or timed",
                        "Lengthen the sensor's interval, speed up the bus, or take load off the board.");
            default -> List.of("The risk is unknown, which does not mean that the light is steady.");
        };
    }

    private static List<String> unknown(String cause, String advice) {
        return List.of("The risk is unknown: " + cause + ".", advice);
    }
}
