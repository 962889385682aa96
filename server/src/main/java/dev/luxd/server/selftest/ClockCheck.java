package dev.luxd.server.selftest;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * Measures a chip's own clock. A slow clock makes every exposure too long by the same share, and lux too high, so only the
 * time that a frame takes can show it.
 */
final class ClockCheck {
    private static final double MAX_ERROR_PERCENT = 2.5;
    private static final int ROUNDS = 5;

    /** The driver's waits are cut to this, so that it asks the chip again and again and sees when it is done. */
    private static final Duration POLL_PERIOD = Duration.ofMillis(1);

    /** A long frame with fewer additional transfers than this has only waited, and has not asked. */
    private static final int MIN_POLLS = 10;

    private final Sensor sensor;
    private final Description chip;
    private final TransferTimer transfers;
    private final Timebase time;

    private record Timing(double seconds, int transfers) {}

    ClockCheck(Sensor sensor, Description chip, TransferTimer transfers, Timebase time) {
        this.sensor = sensor;
        this.chip = chip;
        this.transfers = transfers;
        this.time = time;
    }

    /** Two exposures are timed, so that the readout and the transfers cancel. */
    Finding run() {
        List<Double> exposures = RangeComparison.exposures(chip);
        double shortest = exposures.get(0);
        double longest = exposures.get(exposures.size() - 1);
        Timing quick = quickestFrame(shortest);
        Timing slow = quickestFrame(longest);
        if (slow.transfers() - quick.transfers() < MIN_POLLS) {
            return Finding.unknown("clock", "this chip does not say when a frame is ready");
        }
        double error = 100 * ((slow.seconds() - quick.seconds()) / (longest - shortest) - 1);
        boolean passed = Math.abs(error) <= MAX_ERROR_PERCENT;
        return Finding.of(
                "clock",
                passed,
                "exposures last %+.1f %% of their nominal time%s",
                error,
                passed ? "" : ", and lux is off by as much; calibration corrects that");
    }

    /** The quickest of several, since a busy board can only add time. */
    private Timing quickestFrame(double exposure) {
        sensor.configure(chip.defaults().with(Field.EXPOSURE, exposure));
        Waiter hurried = pause -> Waiter.patient(time).pause(Collections.min(List.of(pause, POLL_PERIOD)));
        List<Timing> timings = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            long start = time.nanos();
            int transfersBefore = transfers.count();
            sensor.measure(hurried);
            timings.add(new Timing((time.nanos() - start) / 1e9, transfers.count() - transfersBefore));
        }
        return Collections.min(timings, Comparator.comparingDouble(Timing::seconds));
    }
}
