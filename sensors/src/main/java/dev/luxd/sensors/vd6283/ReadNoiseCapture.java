package dev.luxd.sensors.vd6283;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Measures the read noise of short exposures. In one channel, noise looks like flicker that is too fast to resolve. But
 * light varies in two channels alike and noise does not, so the noise is what remains of their scaled difference.
 */
final class ReadNoiseCapture {

    private static final int TARGET_SHOTS = 48;
    private static final int MIN_SHOTS = 16;

    private final ShotTaker shots;
    private final Channel channel;
    private final Channel partner;
    private final Gain gain;
    private final List<Reading> readings = new ArrayList<>();

    /** The partner is a less sensitive channel, so that it does not clip. */
    ReadNoiseCapture(ShotTaker shots, Channel channel, Gain gain) {
        this.shots = shots;
        this.channel = channel;
        this.partner = channel == Channel.CLEAR ? Channel.GREEN : Channel.BLUE;
        this.gain = gain;
    }

    /** Continues the capture, and returns true once it is complete. */
    boolean advance(IdleBudget budget) {
        while (readings.size() < TARGET_SHOTS && budget.fits(ShotTaker.SHOT_DURATION)) {
            shots.take(Set.of(channel, partner), gain, budget).ifPresent(shot -> readings.add(shot.reading()));
        }
        return readings.size() >= TARGET_SHOTS;
    }

    /** In counts, RMS; the typical noise if the shots cannot show it. */
    double noise() {
        List<Reading> usable = readings.stream()
                .filter(reading -> !reading.clipped(channel) && !reading.clipped(partner))
                .toList();
        if (usable.size() < MIN_SHOTS || sum(usable, channel) == 0) {
            return ChipUnits.READ_NOISE;
        }
        double ratio = sum(usable, partner) / sum(usable, channel);
        double squares = usable.stream()
                .mapToDouble(reading -> reading.count(partner).value()
                        - ratio * reading.count(channel).value())
                .map(difference -> difference * difference)
                .sum();
        return Math.sqrt(squares / (usable.size() - 1) / (1 + ratio * ratio));
    }

    private static double sum(List<Reading> readings, Channel channel) {
        return readings.stream()
                .mapToDouble(reading -> reading.count(channel).value())
                .sum();
    }
}
