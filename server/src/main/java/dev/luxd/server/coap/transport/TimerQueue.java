package dev.luxd.server.coap.transport;

import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The timers of one event loop that are set, the earliest first. It holds each timer at most once. */
final class TimerQueue {
    private final NavigableSet<DeadlineTimer> timers = new TreeSet<>(DeadlineTimer::compare);
    private long lastTicket;

    long nextTicket() {
        return ++lastTicket;
    }

    void add(DeadlineTimer timer) {
        timers.add(timer);
    }

    void remove(DeadlineTimer timer) {
        timers.remove(timer);
    }

    @Nullable
    DeadlineTimer earliest() {
        return timers.isEmpty() ? null : timers.first();
    }

    int size() {
        return timers.size();
    }
}
