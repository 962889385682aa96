package dev.luxd.sensors.apds99xx;

/** What has left its {@link Threshold}. */
public enum Interrupt {
    LIGHT,
    PROXIMITY
}
