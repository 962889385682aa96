package dev.luxd.sensors.apds99xx;

/** The measurement whose result is outside its {@link Threshold}. */
public enum Interrupt {
    LIGHT,
    PROXIMITY
}
