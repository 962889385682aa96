package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** How a sensor's thread waits: so that others can wake it, and can tell a pause from a hang. */
final class SamplerWaiter {
    private static final long NEVER = Long.MAX_VALUE;

    private final Timebase time;
    private final LongConsumer park;
    private volatile @Nullable Thread thread;
    private volatile long expectedBack = NEVER;
    private long suspected = NEVER;
    private final AtomicBoolean wasSilent = new AtomicBoolean();

    SamplerWaiter(Timebase time, LongConsumer park) {
        this.time = time;
        this.park = park;
    }

    /** A waiter that gives up as soon as the condition holds; {@link #wake} makes it look again. */
    Waiter until(BooleanSupplier calledOff) {
        return length -> {
            thread = Thread.currentThread();
            long end = time.nanos() + Math.max(0, length.toNanos());
            expectedBack = end;
            while (!calledOff.getAsBoolean()) {
                long left = end - time.nanos();
                if (left <= 0) {
                    return true;
                }
                park.accept(left);
            }
            progress();
            return false;
        };
    }

    void wake() {
        LockSupport.unpark(thread);
    }

    /** The thread is alive. */
    void progress() {
        expectedBack = time.nanos();
    }

    /**
     * Whether the thread is this much overdue, and was at the last look too: one look alone may follow a suspension
     * of the whole process. True once for each hang.
     */
    boolean silentFor(Duration limit) {
        long expected = expectedBack;
        boolean overdue = expected != NEVER && time.nanos() - expected > limit.toNanos();
        boolean again = overdue && suspected == expected;
        suspected = overdue ? expected : NEVER;
        return again && wasSilent.compareAndSet(false, true);
    }

    /** Whether it was found overdue since this was last asked. */
    boolean takeSilence() {
        return wasSilent.getAndSet(false);
    }
}
