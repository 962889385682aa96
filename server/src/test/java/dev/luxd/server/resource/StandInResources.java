package dev.luxd.server.resource;

import dev.luxd.sensors.chip.Field;
import dev.luxd.server.sampling.Outcome;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** Resources that tests in other packages control. */
public final class StandInResources {
    private final SnapshotPublisher publisher = new SnapshotPublisher();

    /** The observable {@code /value}, which is pending until something is published. */
    public Resource published() {
        return Resource.published(
                Resource.link("/value", "value", "core.s", "Value").with("obs"), publisher, Field.ILLUMINANCE);
    }

    public void publish(String text) {
        publisher.publish(new Outcome.Ready<>(text), StandInResources::snapshot);
    }

    /** The asynchronous {@code /slow}. */
    public static Resource asynchronous(Executor executor, Function<List<String>, String> text) {
        return Resource.asynchronous(
                Resource.link("/slow", "slow", "core.rp", "Slow"), executor, text.andThen(StandInResources::snapshot));
    }

    private static Snapshot snapshot(String text) {
        return Snapshot.raw(text, Optional.empty());
    }
}
