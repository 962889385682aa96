package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.light.ColourMatrix.Rgb;
import dev.luxd.sensors.light.Xyz;
import dev.luxd.sensors.simulation.Scene;

/** How strongly each channel of a calibrated part responds to a scene. */
final class SimulatedOptics {
    /** By the datasheet's responsivities, under a 4000 K LED. */
    private static final double VISIBLE_PER_GREEN = 49.7 / 29.5;

    /** As in ST's example recording of indoor light. */
    private static final double IR_PER_GREEN = 0.1;

    /** The datasheet's range for clear at the lowest gain. */
    private static final double CLEAR_CLIPS_AT_LUX = 6609;

    /** The datasheet's limits for each gain, in the order of {@link Gain}. */
    private static final double[] MIN_GAINS = {
        0.7, 0.82, 0.99, 1.25, 1.66, 2.49, 3.31, 4.97, 7, 9.73, 16.04, 23.83, 31.35, 45.67, 59.2
    };

    private static final double[] MAX_GAINS = {
        0.74, 0.85, 1.01, 1.27, 1.69, 2.54, 3.38, 5.08, 7.27, 10.23, 17.18, 26.2, 35.07, 54.39, 73.01
    };

    private SimulatedOptics() {}

    /** The gain of a part whose error lies between -1, the datasheet's minimum, and 1, its maximum. */
    @SuppressWarnings("EnumOrdinal")
    static double trueGain(Gain gain, double error) {
        double limit = (error < 0 ? MIN_GAINS : MAX_GAINS)[gain.ordinal()];
        return gain.factor() + Math.abs(error) * (limit - gain.factor());
    }

    /** The mean level at a gain of 1, where 1 is the most that the converter can measure. */
    static double level(Scene scene, Channel channel) {
        Rgb counts = Reading.BARE_CHIP.toRgb(Xyz.planckian(scene.illuminance(), scene.cct()));
        double fullScale = ChipUnits.ceiling(Reading.MATRIX_EXPOSURE) / ChipUnits.ONE_COUNT;
        return switch (channel) {
            case RED -> counts.red() / fullScale;
            case GREEN -> counts.green() / fullScale;
            case BLUE -> counts.blue() / fullScale;
            case VISIBLE -> VISIBLE_PER_GREEN * counts.green() / fullScale;
            case IR -> IR_PER_GREEN * counts.green() / fullScale;
            case CLEAR -> scene.illuminance() / CLEAR_CLIPS_AT_LUX / Gain.X0_71.factor();
        };
    }
}
