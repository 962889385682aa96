package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import java.time.Duration;

/** When a sensor's next frame is due. */
final class FrameSchedule {
    /** Changes of settings cancel a frame, but a run of them cannot delay it for longer than this. */
    private static final Duration MAX_DELAY_BY_CHANGES = Duration.ofSeconds(1);

    private final Timebase time;
    private Deadline due;

    FrameSchedule(Timebase time) {
        this.time = time;
        this.due = Deadline.now(time);
    }

    boolean isDue() {
        return due.hasPassed();
    }

    boolean isLongOverdue() {
        return due.isOverdueBy(MAX_DELAY_BY_CHANGES);
    }

    Duration untilDue() {
        return due.remaining();
    }

    /** Starts the schedule anew, with a frame now. */
    void restart() {
        due = Deadline.now(time);
    }

    /** Brings the next frame forward to now. One that is overdue stays so. */
    void makeDue() {
        if (!isDue()) {
            restart();
        }
    }

    /** Schedules the frame after one that has just been taken. Frames keep their rhythm, unless a whole one was missed. */
    void advance(Deadline frameStart, Duration interval) {
        boolean missedOne = frameStart.nanos() - due.nanos() >= interval.toNanos();
        due = (missedOne ? frameStart : due).plus(interval).notBefore(Deadline.now(time));
    }
}
