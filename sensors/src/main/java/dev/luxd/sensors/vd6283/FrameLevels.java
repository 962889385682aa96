package dev.luxd.sensors.vd6283;

import java.time.Duration;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.Map;

/** What the frames tell a flicker measurement about the light, at no cost in time. */
final class FrameLevels {
    /** A period of the slowest flicker. Frames that are dark for less time may have fallen between its pulses. */
    private static final Duration MIN_DARK_TIME = Duration.ofMillis(400);

    /** With fewer counts, or fewer frames, the frames' level is too uncertain to compare. */
    private static final double MIN_COUNTS = 100;

    private static final int MIN_FRAMES = 3;

    /** Two gains' errors (DS13735) explain less than this difference between two levels. */
    private static final double MAX_DIFFERENCE = 0.15;

    /** In counts a second at a gain of 1. */
    private final Map<Channel, DoubleSummaryStatistics> rates = new EnumMap<>(Channel.class);

    private Duration darkTime = Duration.ZERO;

    /** Notes a frame of all channels. */
    void add(Reading frame) {
        double seconds = ChipUnits.seconds(frame.exposure());
        Reading.Count clear = frame.count(Channel.CLEAR);
        // One count is added because the chip reports less than one count as 0.
        boolean dark = (clear.value() + 1) / clear.gain().factor() / seconds < BurstCapture.MIN_RATE;
        darkTime = dark ? darkTime.plus(frame.exposure()) : Duration.ZERO;
        frame.counts().forEach((channel, count) -> {
            if (count.value() >= MIN_COUNTS && !frame.clipped(channel)) {
                rates.computeIfAbsent(channel, absent -> new DoubleSummaryStatistics())
                        .accept(count.value() / count.gain().factor() / seconds);
            }
        });
    }

    /** Whether the latest frames show too little light for a burst. */
    boolean isDark() {
        return darkTime.compareTo(MIN_DARK_TIME) >= 0;
    }

    void forgetDarkness() {
        darkTime = Duration.ZERO;
    }

    /** Begins the period that {@link #differFrom} looks at. */
    void restartMean() {
        rates.clear();
    }

    /** Whether the frames' mean is clearly not this level, in counts a second at a gain of 1. */
    boolean differFrom(Channel channel, double rate) {
        DoubleSummaryStatistics seen = rates.getOrDefault(channel, new DoubleSummaryStatistics());
        return seen.getCount() >= MIN_FRAMES && Math.abs(seen.getAverage() / rate - 1) > MAX_DIFFERENCE;
    }
}
