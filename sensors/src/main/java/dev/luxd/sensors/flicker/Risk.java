package dev.luxd.sensors.flicker;

/** The classes of IEEE 1789-2015. */
public enum Risk {
    /** Below the line of no observable effect. */
    NONE,
    /** Below the line of low risk. */
    LOW,
    HIGH,
    /** The light could not be measured well enough to classify it. */
    UNKNOWN
}
