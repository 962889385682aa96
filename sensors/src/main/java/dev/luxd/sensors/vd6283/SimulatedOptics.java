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

    private SimulatedOptics() {}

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
