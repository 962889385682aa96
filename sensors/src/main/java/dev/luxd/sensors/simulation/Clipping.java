package dev.luxd.sensors.simulation;

/**
 * Where a simulated chip limits its signal. Datasheets give a full scale for each step of an exposure, but do not say
 * whether a single step, or even an instant, clips by itself.
 *
 * <p>Not API: public only for this project's simulators and tests.
 */
public enum Clipping {
    /** Only the sum over the whole exposure is limited. */
    SUM,
    EACH_STEP,
    EACH_INSTANT;

    /** In seconds: short beside the pulses of a 2 kHz lamp at a duty of 5 %. */
    private static final double INSTANT = 5e-6;

    /**
     * The mean signal during an exposure. Times are in seconds.
     *
     * @param level the signal for the ripple's mean, where 1 is the most that the converter can follow
     * @param step the length of one step of the exposure
     */
    public double meanSignal(double level, Ripple ripple, double from, double to, double step) {
        if (this == SUM || to <= from) {
            return level * ripple.mean(from, to);
        }
        int slices = (int) Math.max(1, Math.round((to - from) / (this == EACH_STEP ? step : INSTANT)));
        double length = (to - from) / slices;
        double sum = 0;
        for (int i = 0; i < slices; i++) {
            sum += Math.min(1, level * ripple.mean(from + i * length, from + (i + 1) * length));
        }
        return sum / slices;
    }
}
