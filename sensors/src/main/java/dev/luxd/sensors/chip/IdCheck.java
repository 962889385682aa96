package dev.luxd.sensors.chip;

/** What a driver learnt from a chip's id when it opened the chip. */
public enum IdCheck {
    /** The id is one that the datasheet gives. */
    MATCHED,
    /** The id is another, and was accepted all the same. {@link Sensor#REVISION} shows it. */
    TOLERATED,
    /** No id was read: the chip has none, or a kernel driver serves it. */
    NOT_MADE
}
