package dev.luxd.server.coap.transport;

import java.util.concurrent.atomic.AtomicBoolean;

/** A task that is in the event loop's queue at most once, however often it is requested. */
public final class CoalescedTask {
    private final AtomicBoolean queued = new AtomicBoolean();
    private final EventLoop loop;
    private final Runnable run;

    public CoalescedTask(EventLoop loop, Runnable task) {
        this.loop = loop;
        this.run = () -> {
            // Cleared first, so that a request made while the task runs causes another run.
            queued.set(false);
            task.run();
        };
    }

    /** Makes sure that a run of the task starts after this call. Any thread may call it, and it never blocks. */
    public void request() {
        if (queued.compareAndSet(false, true)) {
            loop.execute(run);
        }
    }
}
