package dev.luxd.server.coap.observe;

import dev.luxd.server.coap.transport.EventLoop;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** A timer that may ring early but never late, and so is rarely set anew. */
final class DeadlineTimer {
    private final EventLoop loop;
    private final Runnable task;
    private @Nullable Future<?> pending;
    private long at;

    DeadlineTimer(EventLoop loop, Runnable task) {
        this.loop = loop;
        this.task = task;
    }

    void ringWithin(long delay, long now) {
        if (pending != null && at - now <= delay) {
            return;
        }
        cancel();
        long due = now + delay;
        at = due;
        pending = loop.after(delay, () -> {
            // It may have been cancelled or moved while it was on its way to the loop.
            if (pending != null && at == due) {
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
