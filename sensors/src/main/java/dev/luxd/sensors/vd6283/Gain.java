package dev.luxd.sensors.vd6283;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;

/** The analog gains, rising. */
public enum Gain {
    X0_71(0x0F, 0x00B5, 0x0000, 0.71),
    X0_83(0x0E, 0x00D4, 0x00C5, 0.83),
    X1(0x0D, 0x0100, 0x00EB, 1),
    X1_25(0x0C, 0x0140, 0x0121, 1.25),
    X1_67(0x0B, 0x01AB, 0x0176, 1.67),
    X2_5(0x0A, 0x0280, 0x0216, 2.5),
    X3_33(0x09, 0x0354, 0x02EB, 3.33),
    X5(0x08, 0x0500, 0x042B, 5),
    X7_14(0x07, 0x0723, 0x0612, 7.14),
    X10(0x06, 0x0A00, 0x0892, 10),
    X16_67(0x05, 0x10AB, 0x0D56, 16.67),
    X25(0x04, 0x1900, 0x14D6, 25),
    X33_33(0x03, 0x2154, 0x1D2B, 33.33),
    X50(0x02, 0x3200, 0x29AB, 50),
    X66_67(0x01, 0x42AB, 0x3A56, 66.67);

    private static final double ONE = 0x100;

    private final int code;
    private final double factor;
    private final double threshold;
    private final double nominal;

    /** The factor, and the threshold from which a request rounds to it, are in the 8.8 fixed point of ST's driver. */
    Gain(int code, int factor, int threshold, double nominal) {
        this.code = code;
        this.factor = factor / ONE;
        this.threshold = threshold / ONE;
        this.nominal = nominal;
    }

    /** The gain that ST's driver gives for a request: the nearest, apart from the rounding of its thresholds. */
    static Gain nearest(double factor) {
        return Arrays.stream(values())
                .filter(gain -> factor >= gain.threshold)
                .max(Comparator.naturalOrder())
                .orElseThrow(() -> new IllegalArgumentException("a gain must be 0 or more, not " + factor));
    }

    /** The exact factor, for calculations: 0.70703125 for 0.71. */
    public double factor() {
        return factor;
    }

    /** The rounded factor that is shown to users. */
    double nominal() {
        return nominal;
    }

    int code() {
        return code;
    }

    /** Empty for the reserved code 0. */
    static Optional<Gain> ofCode(int code) {
        return Arrays.stream(values()).filter(gain -> gain.code == code).findAny();
    }
}
