package dev.luxd.sensors.apds99xx;

/** A light channel. */
public enum Channel {
    /** Visible and infrared light: Ch0 on the parts with two channels. */
    CLEAR,
    /** Ch1 on the parts with two channels. */
    IR,
    RED,
    GREEN,
    BLUE
}
