package dev.luxd.sensors.chip;

/**
 * A named value that a chip measures, or accepts as a setting. Names are lower case with underscores: {@code
 * counts_red}.
 */
public record Field(String name, Unit unit) {
    public static final Field ILLUMINANCE = new Field("illuminance", Unit.LUX);

    /** On a chip with no formula for lux: counts per millisecond at a gain of 1, which is proportional to lux for one lamp. */
    public static final Field LIGHT_LEVEL = new Field("light_level", Unit.NONE);

    public static final Field CCT = new Field("cct", Unit.KELVIN);
    public static final Field DUV = new Field("duv", Unit.NONE);
    public static final Field X = new Field("x", Unit.NONE);
    public static final Field Y = new Field("y", Unit.NONE);
    /** Whether a channel that the primary reading needs is clipped. */
    public static final Field SATURATED = new Field("saturated", Unit.NONE);

    public static final Field PROXIMITY = new Field("proximity", Unit.COUNT);
    public static final Field EXPOSURE = new Field("exposure", Unit.SECOND);
    /** The gain of a chip that has only one. */
    public static final Field GAIN = new Field("gain", Unit.FACTOR);

    /** A channel's calibrated count, in datasheet units. */
    public static Field counts(String channel) {
        return new Field("counts_" + channel, Unit.COUNT);
    }

    /** The gain of one channel. */
    public static Field gain(String channel) {
        return new Field("gain_" + channel, Unit.FACTOR);
    }
}
