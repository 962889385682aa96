package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Tells from another thread that a sensor's thread is stuck. */
final class HangDetector {
    private static final Duration TRANSFER_TIMEOUT = Duration.ofSeconds(3);

    /** For all other work. On a slow board, loading the bus library or analysing flicker can take many seconds. */
    private static final Duration WORK_TIMEOUT = Duration.ofSeconds(60);

    private static final String TRANSFER_HUNG =
            "the bus has hung: a transfer has not returned for " + TRANSFER_TIMEOUT.toSeconds() + " s";
    private static final String WORK_HUNG =
            "opening or reading the sensor has not finished in " + WORK_TIMEOUT.toSeconds() + " s";

    /** When the thread must next show that it runs, and what it means if it does not. */
    private record Expectation(Deadline deadline, String reason) {}

    private final Timebase time;
    private final AtomicBoolean hangReported = new AtomicBoolean();
    private volatile @Nullable Expectation expected;
    private @Nullable Expectation missedAtLastCheck;

    HangDetector(Timebase time) {
        this.time = time;
    }

    void noteTransferStart() {
        expected = new Expectation(Deadline.in(TRANSFER_TIMEOUT, time), TRANSFER_HUNG);
    }

    void noteProgress() {
        noteWaitUntil(Deadline.now(time));
    }

    void noteWaitUntil(Deadline end) {
        expected = new Expectation(end.plus(WORK_TIMEOUT), WORK_HUNG);
    }

    /**
     * Describes a hang, once for each. Two checks in a row must find the same deadline missed, since a single one may just
     * follow a suspension of the whole process.
     */
    Optional<String> check() {
        Expectation current = expected;
        Expectation missed = current != null && current.deadline().hasPassed() ? current : null;
        boolean missedTwice = missed != null && missed.equals(missedAtLastCheck);
        missedAtLastCheck = missed;
        return Optional.ofNullable(missed)
                .filter(hang -> missedTwice && hangReported.compareAndSet(false, true))
                .map(Expectation::reason);
    }

    /** Whether a hang has been detected since this was last called. */
    boolean clearHang() {
        return hangReported.getAndSet(false);
    }
}
