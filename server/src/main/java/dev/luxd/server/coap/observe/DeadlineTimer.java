package dev.luxd.server.coap.observe;

import dev.luxd.server.coap.transport.EventLoop;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** A timer that may ring early but never late, and so is rarely set anew. */
final class DeadlineTimer {
    private final EventLoop loop;
    private final Runnable task;
    private @Nullable Future<?> pending;
    private long deadlineNanos;

    DeadlineTimer(EventLoop loop, Runnable task) {
        this.loop = loop;
        this.task = task;
    }

    void fireWithin(long delay, long now) {
        if (pending != null && deadlineNanos - now <= delay) {
            return;
        }
        cancel();
        long due = now + delay;
        deadlineNanos = due;
        pending = loop.after(delay, () -> {
            // It may have been cancelled or moved while it was on its way to the loop.
            if (pending != null && deadlineNanos == due) {
                pending = null;
                task.run();
            }
        });
    }

    void cancel() {
        if (pending != null) {
            pending.cancel(false);
            pending = null;
        }
    }
}
