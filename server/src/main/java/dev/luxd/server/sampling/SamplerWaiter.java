package dev.luxd.server.sampling;

import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Lets a sensor's thread wait in such a way that other threads can end the wait early. */
final class SamplerWaiter {
    private final SamplerEnvironment environment;
    private final HangDetector hangDetector;
    private volatile @Nullable Thread waitingThread;

    SamplerWaiter(SamplerEnvironment environment, HangDetector hangDetector) {
        this.environment = environment;
        this.hangDetector = hangDetector;
    }

    /** A waiter that is cancelled as soon as the condition holds. */
    Waiter unless(BooleanSupplier cancelled) {
        return length -> {
            waitingThread = Thread.currentThread();
            Deadline end = Deadline.in(length.isNegative() ? Duration.ZERO : length, environment.time());
            hangDetector.noteWaitUntil(end);
            while (!cancelled.getAsBoolean()) {
                if (end.hasPassed()) {
                    return true;
                }
                environment.park().accept(end.remaining());
            }
            hangDetector.noteProgress();
            return false;
        };
    }

    /** Makes the waiting thread check its condition again. For any thread. */
    void wake() {
        LockSupport.unpark(waitingThread);
    }
}
