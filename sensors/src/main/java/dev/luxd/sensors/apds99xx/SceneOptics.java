package dev.luxd.sensors.apds99xx;

import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;

/** Calculates the counts that a {@link Scene} gives. The response to colour is plausible, but not measured. */
final class SceneOptics implements SimulatedOptics {
    /** Clear counts per millisecond and lux on the colour parts, which have no published formula to invert. */
    private static final double COLOUR_RESPONSE = 0.03;

    private static final double COUNTS_PER_STEP = 1024;

    /** An assumption, for every gain but 1. Dark signal is not simulated, for lack of a figure. */
    private static final double GAIN_TOLERANCE = 0.05;

    private final Variant variant;
    private final Supplier<Scene> scene;
    private final Random random;
    private final Imperfections imperfections;

    SceneOptics(Variant variant, Supplier<Scene> scene, long seed, Imperfections imperfections) {
        this.imperfections = imperfections;
        this.variant = variant;
        this.scene = scene;
        random = new Random(seed);
    }

    @Override
    public boolean unplugged() {
        return scene.get().unplugged();
    }

    @Override
    public int[] light(double from, double to, double gain) {
        Scene now = scene.get();
        double trueGain = gain == 1 ? 1 : gain * (1 + GAIN_TOLERANCE * imperfections.gainError());
        double step = variant.seconds(1);
        double dosePerStep = now.illuminance() * step * 1000 * trueGain;
        double warmth = Math.min(1, 2000 / now.cct());
        double ir = 0.05 + 0.35 * warmth * warmth;
        double[] shares = variant.hasColour()
                ? new double[] {1, 0.15 + 0.4 * warmth, 0.35, 0.45 - 0.35 * warmth}
                : new double[] {1, ir};
        double clearPerStep = variant.hasColour()
                ? dosePerStep * COLOUR_RESPONSE
                : dosePerStep / variant.lux(1, ir).orElseThrow();
        double fullScale = COUNTS_PER_STEP * (to - from) / step;
        return Arrays.stream(shares)
                .map(share -> imperfections
                        .clipping()
                        .meanSignal(share * clearPerStep / COUNTS_PER_STEP, now.ripple(), from, to, step))
                // A clipped converter has no noise.
                .mapToInt(signal -> signal >= 1 ? (int) Math.ceil(fullScale) + 1 : noisy(signal * fullScale))
                .toArray();
    }

    /** Scaled from the datasheets' typical counts for 8 pulses of 100 mA; the 9950 has none, and follows the 9900. */
    @Override
    public int proximity(int pulses, double amperes, int gain) {
        double reflection = scene.get().proximity();
        double typical = switch (variant) {
            case APDS9900, APDS9901, APDS9950 -> 100 + 420 * reflection;
            case APDS9930 -> (100 + 420 * reflection) / 4;
            case APDS9960 -> (10 + 110 * reflection) / 4;
        };
        return noisy(typical * pulses / 8 * amperes / 0.1 * gain);
    }

    private int noisy(double count) {
        return (int) Math.max(
                0,
                Math.rint(count
                        + random.nextGaussian()
                                * Math.max(imperfections.noise(), 0.05 * Math.sqrt(Math.max(0, count)))));
    }
}
