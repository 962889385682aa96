package dev.luxd.sensors.vd6283;

import java.util.Locale;

/** The six channels by the colour of their filters, in the chip's order. */
public enum Channel {
    RED(0),
    VISIBLE(1),
    BLUE(2),
    GREEN(3),
    IR(4),
    CLEAR(5);

    private final int index;

    Channel(int index) {
        this.index = index;
    }

    /** The datasheet's channel number, minus one. */
    int index() {
        return index;
    }

    /** Its code in the flicker control register, where clear comes first. */
    int flickerCode() {
        return this == CLEAR ? 1 : index + 2;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
