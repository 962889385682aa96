package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Tells from another thread that a sensor's thread is stuck: it neither makes transfers nor is in a planned wait. */
final class HangDetector {
    static final Duration TIMEOUT = Duration.ofSeconds(3);

    private final Timebase time;
    private final AtomicBoolean hangReported = new AtomicBoolean();
    private volatile @Nullable Deadline expected;
    private @Nullable Deadline missedAtLastCheck;

    HangDetector(Timebase time) {
        this.time = time;
    }

    void noteProgress() {
        expectProgressAt(Deadline.now(time));
    }

    void expectProgressAt(Deadline deadline) {
        expected = deadline;
    }

    /**
     * True once for each hang. Two checks in a row must find the same deadline missed, since a single one may just follow
     * a suspension of the whole process.
     */
    boolean detectsHang() {
        Deadline deadline = expected;
        Deadline missed = deadline != null && deadline.isOverdueBy(TIMEOUT) ? deadline : null;
        boolean missedTwice = missed != null && missed.equals(missedAtLastCheck);
        missedAtLastCheck = missed;
        return missedTwice && hangReported.compareAndSet(false, true);
    }

    /** Whether a hang has been detected since this was last called. */
    boolean clearHang() {
        return hangReported.getAndSet(false);
    }
}
