package dev.luxd.server.sampling;

import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** A request to change settings, on its way from a client's thread to the sensor's. */
final class SettingsChange {
    private final Values request;
    private final Runnable precondition;
    private final CompletableFuture<Values> result = new CompletableFuture<>();
    private final AtomicBoolean decided = new AtomicBoolean();

    SettingsChange(Values request, Runnable precondition) {
        this.request = request;
        this.precondition = precondition;
    }

    Values request() {
        return request;
    }

    void checkPrecondition() {
        precondition.run();
    }

    CompletableFuture<Values> result() {
        return result;
    }

    /** From now on the change can no longer be refused. False if it already has been: it must then not take effect. */
    boolean commit() {
        return decided.compareAndSet(false, true);
    }

    /** Refuses the change, unless it has been committed. */
    void refuse(Refusal refusal) {
        if (commit()) {
            result.completeExceptionally(refusal);
        }
    }
}
