package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.flicker.BurstAnalyser;
import dev.luxd.sensors.flicker.Flicker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;

/** Takes the short exposures (shots) for {@link BurstAnalyser} over I2C, as many per call as the budget allows. */
final class BurstCapture {
    static final double EXPOSURE = ChipUnits.seconds(ChipUnits.EXPOSURE_STEP);

    private static final int PROBE_SHOTS = 8;
    private static final int TARGET_SHOTS = 128;
    private static final int MIN_SHOTS = 80;
    private static final int MAX_SHOTS = 256;

    /** Random pauses of up to a period of mains ripple keep any frequency from aliasing. */
    private static final int MAX_PAUSE_NANOS = 8_000_000;

    /** A shot is dropped if its start took this much longer than usual, since its time is then uncertain. */
    private static final long MAX_START_DELAY_NANOS = 120_000;

    /** Exposure, readout, and the transfers on a 100 kHz bus. */
    private static final Duration SHOT_DURATION =
            ChipUnits.EXPOSURE_STEP.plus(ChipUnits.READOUT).plusMillis(4);

    private static final double FULL_SCALE = ChipUnits.ceiling(EXPOSURE) / ChipUnits.ONE_COUNT;

    /** In counts, RMS (DS13735). */
    private static final double READ_NOISE = 0.25;

    /** In counts: below this, the noise is about 1 % of the level. */
    private static final double MIN_MEAN_COUNTS = 25;

    private final Vd6283 driver;
    private final Timebase time;
    private final SplittableRandom random;
    private final List<Shot> shots = new ArrayList<>();
    private Channel channel = Channel.CLEAR;
    private Gain gain = Gain.X0_71;
    private boolean probing = true;
    private boolean outOfRange;

    /**
     * One exposure. It began when the last write of the start ended: at most {@code startDuration} before {@code
     * nanos}.
     */
    private record Shot(long nanos, long startDuration, double counts) {}

    BurstCapture(Vd6283 driver, Timebase time, SplittableRandom random) {
        this.driver = driver;
        this.time = time;
        this.random = random;
    }

    /**
     * Continues the burst, and returns true once it is complete. It changes the exposure, and the gain of clear or
     * green.
     */
    boolean advance(IdleBudget budget) {
        while (!isComplete()) {
            Duration pause = Duration.ofNanos(random.nextInt(MAX_PAUSE_NANOS));
            if (!budget.fits(pause.plus(SHOT_DURATION)) || !budget.pause(pause)) {
                return false;
            }
            takeShot(budget);
        }
        return true;
    }

    /** Empty if the level of the light changed during the burst. */
    Optional<Flicker> result() {
        List<Shot> timed = wellTimed();
        boolean unusable = outOfRange || timed.size() < MIN_SHOTS || mean(timed) < MIN_MEAN_COUNTS;
        if (unusable) {
            return Optional.of(BurstAnalyser.inconclusive(EXPOSURE, false));
        }
        long first = timed.get(0).nanos();
        return BurstAnalyser.analyse(
                timed.stream().mapToDouble(shot -> (shot.nanos() - first) / 1e9).toArray(),
                timed.stream().mapToDouble(Shot::counts).toArray(),
                EXPOSURE,
                READ_NOISE);
    }

    private boolean isComplete() {
        return outOfRange
                || shots.size() >= MAX_SHOTS
                || (shots.size() >= TARGET_SHOTS && wellTimed().size() >= TARGET_SHOTS);
    }

    private void takeShot(IdleBudget budget) {
        if (!driver.exposure().equals(ChipUnits.EXPOSURE_STEP)) {
            driver.setExposure(ChipUnits.EXPOSURE_STEP);
        }
        if (driver.gain(channel) != gain) {
            driver.setGain(channel, gain);
        }
        Set<Channel> channels = Set.of(channel);
        long before = time.nanos();
        driver.start(Vd6283.Mode.SINGLE_SHOT, channels);
        long after = time.nanos();
        Optional<Reading> reading = driver.await(budget);
        driver.stop();
        if (reading.isEmpty()) {
            return;
        }
        if (reading.get().clipped(channel)) {
            reduceSensitivity();
            return;
        }
        shots.add(new Shot(
                after, after - before, (double) reading.get().count(channel).raw() / ChipUnits.ONE_COUNT));
        if (probing && shots.size() == PROBE_SHOTS) {
            // The probe shots may have missed the peak, so aim the highest at half of full scale. One count is added
            // because the chip reports less than one count as 0.
            double crest = 1 + shots.stream().mapToDouble(Shot::counts).max().orElseThrow();
            restart(channel, Gain.nearest(gain.factor() * FULL_SCALE / 2 / crest));
        }
    }

    /**
     * After clipping, lowers the gain, or at the lowest gain switches to green, which clips at four times as much
     * light.
     */
    private void reduceSensitivity() {
        if (gain != Gain.X0_71) {
            restart(channel, Gain.nearest(gain.factor() / 4));
        } else if (channel == Channel.CLEAR) {
            restart(Channel.GREEN, gain);
        } else {
            outOfRange = true;
        }
    }

    private void restart(Channel newChannel, Gain newGain) {
        channel = newChannel;
        gain = newGain;
        probing = false;
        shots.clear();
    }

    private List<Shot> wellTimed() {
        long usual = shots.stream()
                .mapToLong(Shot::startDuration)
                .sorted()
                .skip(shots.size() / 3)
                .findFirst()
                .orElse(0);
        return shots.stream()
                .filter(shot -> shot.startDuration() <= usual + MAX_START_DELAY_NANOS)
                .toList();
    }

    private static double mean(List<Shot> shots) {
        return shots.stream().mapToDouble(Shot::counts).average().orElse(0);
    }
}
