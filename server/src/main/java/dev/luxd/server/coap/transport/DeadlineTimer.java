package dev.luxd.server.coap.transport;

import java.time.Duration;

/**
 * A reusable timer that runs its task on the event loop, by the loop's clock. It keeps the earliest deadline that it
 * is given, so it may fire before its owner needs it, but seldom has to be moved. Use it only on the loop.
 */
public final class DeadlineTimer {
    private final TimerQueue queue;
    private final Runnable task;
    private long deadlineNanos;
    /** Orders timers that have the same deadline; 0 while this one is not set. */
    private long ticket;

    public DeadlineTimer(EventLoop loop, Runnable task) {
        this.queue = loop.timers();
        this.task = task;
    }

    /** Makes sure that the timer fires no later than this long after {@code nowNanos}. */
    public void fireWithin(Duration delay, long nowNanos) {
        long wantedNanos = nowNanos + delay.toNanos();
        if (ticket == 0 || wantedNanos - deadlineNanos < 0) {
            cancel();
            deadlineNanos = wantedNanos;
            ticket = queue.nextTicket();
            queue.add(this);
        }
    }

    public void cancel() {
        if (ticket != 0) {
            queue.remove(this);
            ticket = 0;
        }
    }

    long deadlineNanos() {
        return deadlineNanos;
    }

    void fire() {
        cancel();
        task.run();
    }

    static int compare(DeadlineTimer a, DeadlineTimer b) {
        int byDeadline = Long.signum(a.deadlineNanos - b.deadlineNanos);
        return byDeadline != 0 ? byDeadline : Long.compare(a.ticket, b.ticket);
    }
}
