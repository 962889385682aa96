package dev.luxd.sensors.tsl2591;

/** The gain of both channels. */
public enum Gain {
    LOW(1, 0x00),
    MEDIUM(25, 0x10),
    HIGH(428, 0x20),
    MAX(9876, 0x30);

    private final double factor;
    private final int bits;

    Gain(double factor, int bits) {
        this.factor = factor;
        this.bits = bits;
    }

    /** The typical factor in the datasheet of 2013, which Linux and Adafruit use. A part may be 10 % off or more. */
    public double factor() {
        return factor;
    }

    int bits() {
        return bits;
    }
}
