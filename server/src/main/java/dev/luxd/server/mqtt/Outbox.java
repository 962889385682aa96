package dev.luxd.server.mqtt;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The messages that wait for the broker: only the newest of each topic, so their number is bounded. The client's own
 * queue has no bound, and is given only a few at a time. All but {@link #backlog} must be called on the MQTT thread.
 */
final class Outbox {
    static final int MAX_IN_FLIGHT = 8;

    /** One connection. */
    private static final class Link {
        final Function<Message, CompletableFuture<Boolean>> send;
        int inFlight;

        Link(Function<Message, CompletableFuture<Boolean>> send) {
            this.send = send;
        }
    }

    private final Executor thread;
    private final Map<String, Message> waiting = new LinkedHashMap<>();
    private @Nullable Link link;
    private volatile int backlog;

    Outbox(Executor thread) {
        this.thread = thread;
    }

    /**
     * Starts afresh on a new connection.
     *
     * @param send completes when the client has finished with the message, with false if the connection was lost first
     */
    void open(Function<Message, CompletableFuture<Boolean>> send) {
        waiting.clear();
        link = new Link(send);
        count();
    }

    void close() {
        link = null;
        count();
    }

    /** Messages leave in the order in which they were put, and not before the current task has ended. */
    void put(Message message) {
        if (waiting.isEmpty()) {
            thread.execute(this::sendSome);
        }
        waiting.remove(message.topic());
        waiting.put(message.topic(), message);
        count();
    }

    /** The messages that wait, and those that are under way. */
    int backlog() {
        return backlog;
    }

    private void sendSome() {
        Link current = link;
        while (current != null && current.inFlight < MAX_IN_FLIGHT && !waiting.isEmpty()) {
            Message next = waiting.values().iterator().next();
            waiting.remove(next.topic());
            CompletableFuture<Boolean> sent = current.send.apply(next);
            current.inFlight++;
            Future<?> unused = sent.thenAccept(answered -> thread.execute(() -> finished(current, next, answered)));
        }
        count();
    }

    private void finished(Link used, Message message, boolean answered) {
        used.inFlight--;
        if (answered) {
            message.onAnswer().run();
        }
        sendSome();
    }

    private void count() {
        backlog = waiting.size() + (link == null ? 0 : link.inFlight);
    }
}
