package dev.luxd.server.resource;

import dev.luxd.server.sampling.Outcome;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** The listeners that one part of the server has on resources, for a part that can be stopped while the server runs on. */
public final class Subscriptions implements AutoCloseable {
    private final List<Runnable> removals = new CopyOnWriteArrayList<>();

    /** Like {@link SnapshotPublisher#listen}, for a resource that has a publisher. */
    public void add(Resource resource, Consumer<Outcome<Snapshot>> listener) {
        SnapshotPublisher publisher = resource.publisher().orElseThrow();
        publisher.listen(listener);
        removals.add(() -> publisher.remove(listener));
    }

    @Override
    public void close() {
        removals.forEach(Runnable::run);
    }
}
