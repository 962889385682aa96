package dev.luxd.sensors;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** A monotonic clock. Tests replace it to run drivers and simulators on fake time. */
public interface Timebase {
    /** Real time. */
    Timebase SYSTEM = new Timebase() {
        @Override
        public long nanos() {
            return System.nanoTime();
        }

        @Override
        public void sleep(Duration time) {
            // Thread.sleep rounds to whole milliseconds, which is too coarse for a 1.6 ms exposure.
            long end = nanos() + time.toNanos();
            for (long left = time.toNanos();
                    left > 0 && !Thread.currentThread().isInterrupted();
                    left = end - nanos()) {
                LockSupport.parkNanos(left);
            }
        }
    };

    /** Nanoseconds since an arbitrary origin. */
    long nanos();

    /** Waits for the given time. An interrupt ends the wait early, and the thread's interrupt flag stays set. */
    void sleep(Duration time);
}
