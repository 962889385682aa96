package dev.luxd.sensors.apds99xx;

import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * The results of one cycle.
 *
 * @param counts the raw count of each of {@link Variant#channels}
 * @param overdriven whether the analog stage of the clear channel saturated, which only the 9960 reports
 * @param proximity the reflection of the LED; empty when it is off, or when the light is too bright for a valid result
 */
public record Reading(Variant variant, Config config, List<Integer> counts, boolean overdriven, OptionalInt proximity) {
    public Reading {
        counts = List.copyOf(counts);
    }

    public int count(Channel channel) {
        int index = variant.channels().indexOf(channel);
        if (index < 0) {
            throw new IllegalArgumentException(
                    "an %s has the channels %s, not %s".formatted(variant, variant.channels(), channel));
        }
        return counts.get(index);
    }

    public boolean isClipped(Channel channel) {
        boolean analogSaturation = overdriven && channel == Channel.CLEAR;
        return count(channel) >= Variant.fullScale(config.steps()) || analogSaturation;
    }

    /** Whether the clear or the infrared channel is clipped. */
    public boolean saturated() {
        return isClipped(Channel.CLEAR) || (!variant.hasColour() && isClipped(Channel.IR));
    }

    /** The illuminance in open air. Empty on the 9950 and 9960, which have no formula, and when saturated. */
    public OptionalDouble lux() {
        // With both channels clipped the formula gives 0 lx in sunlight.
        return saturated() || variant.hasColour()
                ? OptionalDouble.empty()
                : variant.lux(rate(Channel.CLEAR), rate(Channel.IR));
    }

    /** Clear counts per millisecond at a gain of 1, comparable across settings. Empty when saturated. */
    public OptionalDouble level() {
        return saturated() ? OptionalDouble.empty() : OptionalDouble.of(rate(Channel.CLEAR));
    }

    double rate(Channel channel) {
        return count(channel) / config.sensitivity(variant);
    }
}
