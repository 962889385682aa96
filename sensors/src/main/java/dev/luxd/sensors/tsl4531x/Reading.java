package dev.luxd.sensors.tsl4531x;

import java.util.OptionalInt;

/** The raw count of one conversion, with the time that it was integrated for. */
public record Reading(int count, IntegrationTime time) {
    static final int FULL_SCALE = 0xFFFF;

    public boolean saturated() {
        return count >= FULL_SCALE;
    }

    /** The illuminance; empty when saturated. */
    public OptionalInt lux() {
        return saturated() ? OptionalInt.empty() : OptionalInt.of(count * time.luxPerCount());
    }
}
