package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;

/** The time that flicker work may take before the next frame is due. Once cancelled, it stays cancelled. */
final class IdleBudget implements Waiter {
    private final Timebase time;
    private final Waiter waiter;
    private final long start;
    private final Duration length;
    private boolean cancelled;

    IdleBudget(Timebase time, Waiter waiter, Duration length) {
        this.time = time;
        this.waiter = waiter;
        this.start = time.nanos();
        this.length = length;
    }

    /** What remains of this budget, up to a time on the clock. */
    IdleBudget endingBy(long nanos) {
        return new IdleBudget(time, this, cancelled ? Duration.ZERO : upTo(Duration.ofNanos(nanos - time.nanos())));
    }

    /** The remaining time, or {@code wanted} if that is shorter. */
    Duration upTo(Duration wanted) {
        Duration left = length.minusNanos(time.nanos() - start);
        return left.compareTo(wanted) < 0 ? left : wanted;
    }

    boolean fits(Duration work) {
        return !cancelled && upTo(work).equals(work);
    }

    @Override
    public boolean pause(Duration pause) {
        cancelled = cancelled || !waiter.pause(pause);
        return !cancelled;
    }
}
