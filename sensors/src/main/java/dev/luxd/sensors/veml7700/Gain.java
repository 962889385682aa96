package dev.luxd.sensors.veml7700;

import java.util.stream.Stream;

/** The gain of both channels. {@link #X1} and {@link #X2} are linear only up to 100 lx. */
public enum Gain {
    X1_8(0.125, 0x1000),
    X1_4(0.25, 0x1800),
    X1(1, 0x0000),
    X2(2, 0x0800);

    /** The limit of the gains that are for dim light (Vishay application note 84323). */
    static final double DIM_LIGHT_LUX = 100;

    private final double factor;
    private final int bits;

    Gain(double factor, int bits) {
        this.factor = factor;
        this.bits = bits;
    }

    public double factor() {
        return factor;
    }

    boolean isForDimLight() {
        return factor >= 1;
    }

    int bits() {
        return bits;
    }

    static Gain inConfig(int config) {
        return Stream.of(values())
                .filter(gain -> gain.bits == (config & Registers.GAIN))
                .findAny()
                .orElseThrow();
    }
}
