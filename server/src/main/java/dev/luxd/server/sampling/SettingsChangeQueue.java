package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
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
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The changes to one sensor's settings, one at a time: tried on the chip, stored, published, and then answered. */
final class SettingsChangeQueue {
    private static final int MAX_QUEUED = 16;
    /** How long frames wait for the disk. After that they go on, under the old settings. */
    private static final Duration QUICK_DISK = Duration.ofMillis(100);

    private static final long STALLED_DISK = TimeUnit.SECONDS.toNanos(3);

    private record Saving(SettingsChange change, Values values, CompletableFuture<Void> done, long since) {}

    private final SensorSettings controls;
    private final SettingsStore store;
    private final Executor disk;
    private final SensorStatePublisher board;
    private final SamplerWaiter pauses;
    private final Timebase time;
    private final BlockingQueue<SettingsChange> queue = new ArrayBlockingQueue<>(MAX_QUEUED);
    private volatile @Nullable SettingsChange trying;
    private @Nullable Saving saving;

    SettingsChangeQueue(
            SensorSettings controls,
            SettingsStore store,
            Executor disk,
            SensorStatePublisher board,
            SamplerWaiter pauses,
            Timebase time) {
        this.controls = controls;
        this.store = store;
        this.disk = disk;
        this.board = board;
        this.pauses = pauses;
        this.time = time;
    }

    /** From any thread. */
    CompletableFuture<Values> offer(Values request, Runnable precondition) {
        SettingsChange change = new SettingsChange(request, precondition);
        if (board.state().health() instanceof Outcome.Failed<Values> failure) {
            change.abandon(unavailable(failure.reason()));
        } else if (!queue.offer(change)) {
            change.abandon(unavailable("too many changes are waiting; try again"));
        }
        pauses.wake();
        return change.result();
    }

    /** From any thread: refuses all that are not yet being stored. */
    void abandonAll(String reason) {
        for (SettingsChange change = queue.poll(); change != null; change = queue.poll()) {
            change.abandon(unavailable(reason));
        }
        Optional.ofNullable(trying).ifPresent(change -> change.abandon(unavailable(reason)));
    }

    /** Whether {@link #begin} has something to do. */
    boolean areWaiting() {
        return saving == null && !queue.isEmpty();
    }

    /** Whether {@link #finish} has something to do. */
    boolean haveBeenSaved() {
        return saving != null && saving.done().isDone();
    }

    /** Takes the next change as far as the disk allows, and leaves the chip with the settings in force. */
    void begin(Sensor sensor) {
        SettingsChange change = queue.poll();
        if (change == null) {
            return;
        }
        trying = change;
        try {
            change.checkPrecondition();
            Values next = controls.after(settings(), change.request());
            if (next.equals(settings())) {
                change.result().complete(next);
                return;
            }
            sensor.configure(next);
            if (change.claim()) {
                save(change, next);
                pauses.until(this::haveBeenSaved).pause(QUICK_DISK);
                finish();
            }
            if (!next.equals(settings())) {
                sensor.configure(settings());
            }
        } catch (Refusal refusal) {
            change.abandon(refusal);
        } catch (RuntimeException e) {
            // The chip is opened again with the settings in force.
            change.abandon(unavailable(Messages.why(e)));
            throw e;
        } finally {
            trying = null;
        }
    }

    /** Publishes and answers the change that was being stored, if the disk is done; true if it has taken effect. */
    boolean finish() {
        Saving saved = saving;
        if (saved == null) {
            return false;
        } else if (!saved.done().isDone()) {
            if (time.nanos() - saved.since() > STALLED_DISK) {
                abandonAll("the disk has not finished storing an earlier change");
            }
            return false;
        }
        saving = null;
        try {
            saved.done().join();
        } catch (CompletionException e) {
            String why = Messages.why(Objects.requireNonNullElse(e.getCause(), e));
            saved.change()
                    .result()
                    .completeExceptionally(new Refusal(Refusal.Reason.INTERNAL_ERROR, "nothing changed: " + why));
            return false;
        }
        board.update(state -> state.withSettings(state.settings().with(saved.values())));
        saved.change().result().complete(settings());
        return true;
    }

    private void save(SettingsChange change, Values next) {
        Values asked = controls.implied(change.request());
        // With ranging off, the range that it last chose is the user's; with it on, the range is nobody's to keep.
        Values kept = next.isOn(SensorSettings.AUTO)
                ? asked.only(asked.entries().keySet().stream()
                        .filter(field -> !controls.ranged().contains(field))
                        .toList())
                : asked.with(next.only(controls.ranged()));
        CompletableFuture<Void> done = new CompletableFuture<>();
        saving = new Saving(change, asked.with(kept), done, time.nanos());
        disk.execute(() -> {
            try {
                store.save(kept);
                done.complete(null);
            } catch (IOException | RuntimeException e) {
                done.completeExceptionally(e);
            }
            pauses.wake();
        });
    }

    private Values settings() {
        return board.state().settings();
    }

    private static Refusal unavailable(String reason) {
        return new Refusal(Refusal.Reason.UNAVAILABLE, "nothing changed: " + reason);
    }
}
