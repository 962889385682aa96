package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Values;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Tells from the frames when the light is no longer the one whose flicker was, or is being, measured. In light that
 * keeps changing it soon stops saying so, since there would otherwise never be a result.
 */
final class LightChangeDetector {
    /** For each measurement. Changing a lamp takes a few frames, through darkness or saturation. */
    private static final int MAX_RESTARTS = 3;

    private static final int MAX_OUTDATED_IN_A_ROW = 3;

    /** The light has settled once it has matched a result for this long. */
    private static final Duration SETTLING_TIME = Duration.ofSeconds(4);

    private final Timebase time;
    private Values lastFrame = Values.NONE;
    private LightRange ofMeasurement = new LightRange(Values.NONE);
    private @Nullable LightRange ofResult;
    private Deadline settled;
    private int restarts;
    private int outdatedInARow;

    LightChangeDetector(Timebase time) {
        this.time = time;
        this.settled = Deadline.now(time);
    }

    /**
     * Notes a frame, and returns true if the result and the measurement under way are to be dropped.
     *
     * @param measuring whether a measurement is due
     */
    boolean noteFrame(Values frame, boolean measuring) {
        boolean first = lastFrame.equals(Values.NONE);
        lastFrame = frame;
        boolean changed = !first && (ofResult == null ? restartsMeasurement(frame) : outdates(ofResult, frame));
        if (changed) {
            ofResult = null;
        }
        if (changed || !measuring) {
            ofMeasurement = new LightRange(frame);
        } else {
            ofMeasurement.add(frame);
        }
        return changed;
    }

    void noteResult() {
        ofResult = ofMeasurement;
        ofMeasurement = new LightRange(lastFrame);
        restarts = 0;
        settled = Deadline.in(SETTLING_TIME, time);
    }

    private boolean restartsMeasurement(Values frame) {
        return ofMeasurement.excludes(frame) && restarts++ < MAX_RESTARTS;
    }

    private boolean outdates(LightRange measured, Values frame) {
        if (settled.hasPassed()) {
            outdatedInARow = 0;
        }
        if (!measured.excludes(frame)) {
            return false;
        }
        settled = Deadline.in(SETTLING_TIME, time);
        outdatedInARow = Math.min(outdatedInARow, MAX_OUTDATED_IN_A_ROW) + 1;
        return outdatedInARow <= MAX_OUTDATED_IN_A_ROW;
    }
}
