package dev.luxd.sensors.apds99xx;

/** The current of the proximity LED, in the order of its register codes. */
public enum LedDrive {
    MA_100(0.1),
    MA_50(0.05),
    MA_25(0.025),
    MA_12_5(0.0125);

    private final double amperes;

    LedDrive(double amperes) {
        this.amperes = amperes;
    }

    public double amperes() {
        return amperes;
    }
}
