package dev.luxd.server.resource;

import dev.luxd.server.sampling.Outcome;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;

/** Holds the latest snapshot of a resource that changes by itself, and tells listeners of each new one. */
public final class SnapshotPublisher {
    private final List<Consumer<Outcome<Snapshot>>> listeners = new CopyOnWriteArrayList<>();
    private volatile Outcome<Snapshot> latest = new Outcome.Pending<>();
    private Outcome<?> source = latest;

    public Outcome<Snapshot> latest() {
        return latest;
    }

    /** The listener runs on the publisher's thread, which may be a sensor's: it must not block. */
    public void listen(Consumer<Outcome<Snapshot>> listener) {
        listeners.add(listener);
    }

    void remove(Consumer<Outcome<Snapshot>> listener) {
        listeners.remove(listener);
    }

    /** Publishes a snapshot of the state, unless the state is the one that was last published. */
    synchronized <T> void publish(Outcome<T> state, Function<T, Snapshot> snapshot) {
        if (!state.equals(source)) {
            source = state;
            latest = state.map(snapshot);
            listeners.forEach(listener -> listener.accept(latest));
        }
    }
}
