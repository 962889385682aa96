package dev.luxd.sensors.apds99xx;

import java.time.Duration;

/**
 * How the chip measures.
 *
 * @param steps the integration time, 1 to 256 times {@link Variant#step}
 * @param gain one of {@link Variant#gains}
 * @param pulses LED pulses for proximity, up to {@link Variant#maxPulses}; 0 turns proximity off
 * @param proximityGain one of {@link Variant#proximityGains}
 * @param waitSteps the pause in each cycle of continuous measurement, 0 to 256 times {@link Variant#step}
 * @param longWait whether that pause is 12 times as long
 */
public record Config(
        int steps, double gain, int pulses, LedDrive drive, int proximityGain, int waitSteps, boolean longWait) {
    static final int MAX_STEPS = 256;
    static final int LONG_WAIT_FACTOR = 12;

    public Config {
        if (steps < 1 || steps > MAX_STEPS) {
            throw new IllegalArgumentException("the integration takes 1 to 256 steps, not " + steps);
        }
        if (waitSteps < 0 || waitSteps > MAX_STEPS) {
            throw new IllegalArgumentException("the wait takes 0 to 256 steps, not " + waitSteps);
        }
    }

    /** About 100 ms, which cancels 50 and 60 Hz ripple, a gain of 1, and 8 pulses of 100 mA. */
    public static Config defaults(Variant variant) {
        return new Config((int) Math.round(0.1 / variant.seconds(1)), 1, 8, LedDrive.MA_100, 1, 0, false);
    }

    public Config withLight(int steps, double gain) {
        return new Config(steps, gain, pulses, drive, proximityGain, waitSteps, longWait);
    }

    public Config withProximity(int pulses, LedDrive drive, int proximityGain) {
        return new Config(steps, gain, pulses, drive, proximityGain, waitSteps, longWait);
    }

    public Config withWait(int waitSteps, boolean longWait) {
        return new Config(steps, gain, pulses, drive, proximityGain, waitSteps, longWait);
    }

    void check(Variant variant) {
        if (!variant.gains().contains(gain)) {
            throw new IllegalArgumentException(
                    "an %s has the gains %s, not %s".formatted(variant, variant.gains(), gain));
        }
        if (!variant.proximityGains().contains(proximityGain)) {
            throw new IllegalArgumentException("an %s has the proximity gains %s, not %s"
                    .formatted(variant, variant.proximityGains(), proximityGain));
        }
        if (pulses < 0 || pulses > variant.maxPulses()) {
            throw new IllegalArgumentException(
                    "an %s sends 0 to %s pulses, not %s".formatted(variant, variant.maxPulses(), pulses));
        }
    }

    /** Milliseconds times gain, to which counts are proportional. */
    double sensitivity(Variant variant) {
        return variant.seconds(steps) * 1000 * gain;
    }

    Duration waitTime(Variant variant) {
        return variant.step().multipliedBy(longWait ? (long) waitSteps * LONG_WAIT_FACTOR : waitSteps);
    }

    /** The duration of one cycle, excluding its wait stage. */
    Duration measuringTime(Variant variant) {
        return variant.proximityTime(pulses).plus(variant.lightTime(steps));
    }
}
