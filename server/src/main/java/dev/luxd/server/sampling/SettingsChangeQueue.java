package dev.luxd.server.sampling;

import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsStore;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** The changes to one sensor's settings. One at a time, each is tried on the chip, stored, published and then answered. */
final class SettingsChangeQueue {
    private static final int MAX_QUEUED = 16;

    /** How long frames wait for a change to be stored. After that they go on, under the old settings. */
    private static final Duration FRAME_WAIT_FOR_DISK = Duration.ofMillis(100);

    /** When storing a change takes longer than this, further changes are refused. */
    private static final Duration DISK_TIMEOUT = Duration.ofSeconds(3);

    /** A change that is being written to the disk, and the values that it will put in force. */
    private record DiskWrite(SettingsChange change, Values values, CompletableFuture<Void> done, Deadline timeout) {}

    private final SensorSettings rules;
    private final SettingsStore store;
    private final SamplerEnvironment environment;
    private final SensorStatePublisher publisher;
    private final SamplerWaiter waiter;
    private final BlockingQueue<SettingsChange> queue = new ArrayBlockingQueue<>(MAX_QUEUED);
    private volatile @Nullable SettingsChange beingTried;
    private @Nullable DiskWrite beingStored;

    SettingsChangeQueue(
            SensorSettings rules,
            SettingsStore store,
            SamplerEnvironment environment,
            SensorStatePublisher publisher,
            SamplerWaiter waiter) {
        this.rules = rules;
        this.store = store;
        this.environment = environment;
        this.publisher = publisher;
        this.waiter = waiter;
    }

    /** Queues a change. For any thread. */
    CompletableFuture<Values> offer(Values request, Runnable precondition) {
        SettingsChange change = new SettingsChange(request, precondition);
        if (publisher.state().health() instanceof Outcome.Failed<Values> failure) {
            change.refuse(unavailable(failure.reason()));
        } else if (!queue.offer(change)) {
            change.refuse(unavailable("too many changes are waiting; try again"));
        }
        waiter.wake();
        return change.result();
    }

    /** Refuses every change that is not yet being stored. For any thread. */
    void refuseAll(String reason) {
        for (SettingsChange change = queue.poll(); change != null; change = queue.poll()) {
            change.refuse(unavailable(reason));
        }
        Optional.ofNullable(beingTried).ifPresent(change -> change.refuse(unavailable(reason)));
    }

    /** Whether {@link #applyNext} has something to do. */
    boolean hasNext() {
        return beingStored == null && !queue.isEmpty();
    }

    /** Whether {@link #finishStoredChange} has something to do. */
    boolean hasStoredChange() {
        return beingStored != null && beingStored.done().isDone();
    }

    /**
     * Tries the next change on the sensor and stores it. If the disk is slow or fails, the sensor is given its old
     * settings back; {@link #finishStoredChange} then completes the change later.
     */
    void applyNext(Sensor sensor) {
        SettingsChange change = queue.poll();
        if (change == null) {
            return;
        }
        beingTried = change;
        try {
            change.checkPrecondition();
            Values next = rules.after(settings(), change.request());
            if (next.equals(settings())) {
                change.result().complete(next);
                return;
            }
            sensor.configure(next);
            if (change.commit()) {
                startStoring(change, next);
                waiter.unless(this::hasStoredChange).pause(FRAME_WAIT_FOR_DISK);
                finishStoredChange();
            }
            if (!next.equals(settings())) {
                sensor.configure(settings());
            }
        } catch (Refusal refusal) {
            change.refuse(refusal);
        } catch (RuntimeException e) {
            // The sampler reopens the sensor, with the settings that are still in force.
            change.refuse(unavailable(SensorLog.reasonFor(e)));
            throw e;
        } finally {
            beingTried = null;
        }
    }

    /** Publishes and answers the change that was being stored, if the disk has finished. True if it has taken effect. */
    boolean finishStoredChange() {
        DiskWrite write = beingStored;
        if (write == null) {
            return false;
        }
        if (!write.done().isDone()) {
            if (write.timeout().hasPassed()) {
                refuseAll("the disk has not finished storing an earlier change");
            }
            return false;
        }
        beingStored = null;
        try {
            write.done().join();
        } catch (CompletionException e) {
            String why = Messages.why(Objects.requireNonNullElse(e.getCause(), e));
            write.change()
                    .result()
                    .completeExceptionally(new Refusal(Refusal.Reason.INTERNAL_ERROR, "nothing changed: " + why));
            return false;
        }
        publisher.update(state -> state.withSettings(state.settings().with(write.values())));
        write.change().result().complete(settings());
        return true;
    }

    private void startStoring(SettingsChange change, Values next) {
        Values stored = rules.toStore(change.request(), next);
        CompletableFuture<Void> done = new CompletableFuture<>();
        beingStored = new DiskWrite(
                change,
                rules.implied(change.request()).with(stored),
                done,
                Deadline.in(DISK_TIMEOUT, environment.time()));
        environment.disk().execute(() -> {
            try {
                store.save(stored);
                done.complete(null);
            } catch (IOException | RuntimeException e) {
                done.completeExceptionally(e);
            }
            waiter.wake();
        });
    }

    private Values settings() {
        return publisher.state().settings();
    }

    private static Refusal unavailable(String reason) {
        return new Refusal(Refusal.Reason.UNAVAILABLE, "nothing changed: " + reason);
    }
}
