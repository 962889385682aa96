package dev.luxd.sensors.apds99xx;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The parts of the family, and how they differ. Sources: the datasheets AV02-2867EN (9900, 9901), AV02-3190EN (9930)
 * and AV02-4191EN (9960), and Avago's Android driver for the 9950.
 */
public enum Variant {
    APDS9900(0x29, 2720),
    APDS9901(0x20, 2720),
    APDS9930(0x39, 2730),
    APDS9950(0x69, 2400),
    APDS9960(0xAB, 2780);

    /** The factor of the 9930's AGL bit. */
    static final double REDUCED_GAIN = 0.16;

    /** Ids of 9960 clones that ESPHome's driver accepts. */
    private static final Set<Integer> CLONE_IDS = Set.of(0xA8, 0x9C, 0x9E);

    private final int id;
    private final int stepMicros;

    Variant(int id, int stepMicros) {
        this.id = id;
        this.stepMicros = stepMicros;
    }

    /** The unit of the integration time and of the wait. */
    public Duration step() {
        return Duration.ofNanos(stepMicros * 1000L);
    }

    /** The light channels, in the order of {@link Reading#counts}. */
    public List<Channel> channels() {
        return hasColour()
                ? List.of(Channel.CLEAR, Channel.RED, Channel.GREEN, Channel.BLUE)
                : List.of(Channel.CLEAR, Channel.IR);
    }

    /** The gains of the light channels, rising. */
    public List<Double> gains() {
        return this == APDS9930
                ? Stream.concat(Stream.of(REDUCED_GAIN), gainsByCode().stream()).toList()
                : gainsByCode();
    }

    /** The gains of the proximity channel, rising. */
    public List<Integer> proximityGains() {
        return this == APDS9930 || this == APDS9960 ? List.of(1, 2, 4, 8) : List.of(1);
    }

    public int maxPulses() {
        return this == APDS9960 ? 64 : 255;
    }

    public int maxProximity() {
        return this == APDS9960 ? 255 : 1023;
    }

    /** The count from which a light channel is clipped, on every part, for the given integration steps. */
    static int fullScale(int steps) {
        return Math.min(0xFFFF, 1024 * steps - 1);
    }

    static Optional<Variant> ofId(int id) {
        return CLONE_IDS.contains(id)
                ? Optional.of(APDS9960)
                : Stream.of(values()).filter(variant -> variant.id == id).findFirst();
    }

    int id() {
        return id;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean hasColour() {
        return this == APDS9950 || this == APDS9960;
    }

    /** Whether a running conversion goes on to its end when the chip is powered down. */
    boolean finishesConversions() {
        return !hasColour();
    }

    List<Double> gainsByCode() {
        return hasColour() ? List.of(1.0, 4.0, 16.0, 64.0) : List.of(1.0, 8.0, 16.0, 120.0);
    }

    double seconds(int steps) {
        return steps * stepMicros / 1e6;
    }

    /** From power-up to the start of the first cycle. */
    Duration wakeTime() {
        return this == APDS9960 ? Duration.ofMillis(7) : step();
    }

    Duration proximityTime(int pulses) {
        long nanos = switch (this) {
            case APDS9900, APDS9901 -> 2_720_000 + 16_000L * pulses;
            case APDS9930 -> 3 * 2_730_000 + 16_000L * pulses;
            case APDS9950 -> 2_400_000 + 14_000L * pulses;
            case APDS9960 -> 841_500 + 36_730L * pulses;
        };
        return Duration.ofNanos(pulses == 0 ? 0 : nanos);
    }

    /** The light stage of a cycle: the two-channel parts spend one step before they integrate. */
    Duration lightTime(int steps) {
        return step().multipliedBy(hasColour() ? steps : steps + 1);
    }

    /** The datasheet's formula for open air, from counts per millisecond at a gain of 1; empty where it gives none. */
    OptionalDouble lux(double clear, double ir) {
        return switch (this) {
            case APDS9900, APDS9901 -> lux(0.48, clear - 2.23 * ir, 0.7 * clear - 1.42 * ir);
            case APDS9930 -> lux(0.49, clear - 1.862 * ir, 0.746 * clear - 1.291 * ir);
            case APDS9950, APDS9960 -> OptionalDouble.empty();
        };
    }

    private static OptionalDouble lux(double glassAttenuation, double first, double second) {
        return OptionalDouble.of(glassAttenuation * 52 * Math.max(0, Math.max(first, second)));
    }
}
