package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.light.Chromaticity;
import dev.luxd.sensors.light.ColourMatrix;
import dev.luxd.sensors.light.ColourMatrix.Rgb;
import dev.luxd.sensors.light.Xyz;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * One light measurement.
 *
 * @param counts the channels that were measured
 * @param dark whether {@link Channel#VISIBLE} measured the covered diodes
 */
public record Reading(Duration exposure, Map<Channel, Count> counts, boolean dark) {
    /** ST's matrix, for counts at a gain of 1 and 100.8 ms. It fits the bare part, with no cover or diffuser. */
    public static final ColourMatrix BARE_CHIP = new ColourMatrix(
            List.of(0.205570, 0.416700, -0.143816, -0.028752, 0.506372, -0.120614, -0.552625, 0.335866, 0.494781));

    static final double MATRIX_EXPOSURE = 0.1008;
    static final List<Channel> RGB = List.of(Channel.RED, Channel.GREEN, Channel.BLUE);

    /** The datasheet gives the ceilings as maxima, so a part may clip a little below them. */
    private static final double CLIPPED_SHARE = 0.98;

    /** Below this many counts, the 0.25 counts of read noise move the colour temperature by hundreds of kelvins. */
    private static final double MIN_COLOUR_COUNTS = 10;

    /** A count must also be this many times the dark signal, which would otherwise pass for a colour. */
    private static final double MIN_COLOUR_TO_DARK = 10;

    public Reading {
        counts = Map.copyOf(counts);
    }

    /**
     * One channel's data, in the chip's 16.8 fixed point.
     *
     * @param calibrated the raw value after the factory's correction
     */
    public record Count(Gain gain, int raw, int calibrated) {
        /** Applies an OTP factor. Like the chip, it reports values below one count as 0. */
        static Count of(Gain gain, int raw, int factor) {
            int calibrated = (int) Math.min((long) raw * factor / OtpMemory.UNITY, ChipUnits.MAX_DATA);
            return new Count(gain, raw, calibrated < ChipUnits.ONE_COUNT ? 0 : calibrated);
        }

        /** The calibrated value in the datasheet's counts. */
        public double value() {
            return (double) calibrated / ChipUnits.ONE_COUNT;
        }
    }

    /** The data of a channel that was measured. */
    public Count count(Channel channel) {
        Count count = counts.get(channel);
        if (count == null) {
            throw new IllegalArgumentException("the " + channel.label() + " channel was not measured");
        }
        return count;
    }

    /** Whether the channel had more light than it, or its calibrated value, can hold. */
    public boolean clipped(Channel channel) {
        Count count = count(channel);
        return count.raw() >= CLIPPED_SHARE * ChipUnits.ceiling(ChipUnits.seconds(exposure))
                || count.calibrated() == ChipUnits.MAX_DATA;
    }

    /** Whether red, green or blue is clipped. */
    public boolean saturated() {
        return RGB.stream().filter(counts::containsKey).anyMatch(this::clipped);
    }

    /** The illuminance on the bare chip. */
    public OptionalDouble lux() {
        return lux(BARE_CHIP);
    }

    /** Empty without red, green and blue, when saturated, and for light so coloured that the matrix gives less than 0. */
    public OptionalDouble lux(ColourMatrix matrix) {
        if (!hasUnclippedRgb()) {
            return OptionalDouble.empty();
        }
        double lux = xyz(matrix).y();
        return lux >= 0 || RGB.stream().allMatch(this::isDim)
                ? OptionalDouble.of(Math.max(0, lux))
                : OptionalDouble.empty();
    }

    /** The colour on the bare chip. */
    public Optional<Chromaticity> chromaticity() {
        return chromaticity(BARE_CHIP);
    }

    /** Empty unless red, green and blue are all well above the noise and unclipped. */
    public Optional<Chromaticity> chromaticity(ColourMatrix matrix) {
        return hasUnclippedRgb() && RGB.stream().noneMatch(this::isDim)
                ? xyz(matrix).chromaticity()
                : Optional.empty();
    }

    Xyz xyz(ColourMatrix matrix) {
        return matrix.toXyz(new Rgb(normalised(Channel.RED), normalised(Channel.GREEN), normalised(Channel.BLUE)));
    }

    private boolean hasUnclippedRgb() {
        return counts.keySet().containsAll(RGB) && !saturated();
    }

    private boolean isDim(Channel channel) {
        Count count = count(channel);
        double maxDark = ChipUnits.maxDarkCounts(count.gain(), ChipUnits.seconds(exposure));
        return count.value() < Math.max(MIN_COLOUR_COUNTS, MIN_COLOUR_TO_DARK * maxDark);
    }

    private double normalised(Channel channel) {
        Count count = count(channel);
        return count.value() / count.gain().factor() * MATRIX_EXPOSURE / ChipUnits.seconds(exposure);
    }
}
