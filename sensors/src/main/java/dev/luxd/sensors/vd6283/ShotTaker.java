package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/** Takes the shortest exposures that the chip has (shots), and times them. It leaves the exposure and the gains changed. */
record ShotTaker(Vd6283 driver, Timebase time) {
    /** Exposure, readout, and the transfers on a 100 kHz bus. */
    static final Duration SHOT_DURATION =
            ChipUnits.EXPOSURE_STEP.plus(ChipUnits.READOUT).plusMillis(4);

    /** The exposure began when the last write of the start ended: at most {@code startDuration} before {@code nanos}. */
    record Shot(long nanos, long startDuration, Reading reading) {}

    /** Empty if the waiter cancelled the shot. */
    Optional<Shot> take(Set<Channel> channels, Gain gain, Waiter waiter) {
        if (!driver.exposure().equals(ChipUnits.EXPOSURE_STEP)) {
            driver.setExposure(ChipUnits.EXPOSURE_STEP);
        }
        for (Channel channel : channels) {
            if (driver.gain(channel) != gain) {
                driver.setGain(channel, gain);
            }
        }
        long before = time.nanos();
        driver.start(Vd6283.Mode.SINGLE_SHOT, channels);
        long after = time.nanos();
        Optional<Reading> reading = driver.await(waiter);
        driver.stop();
        return reading.map(known -> new Shot(after, after - before, known));
    }
}
