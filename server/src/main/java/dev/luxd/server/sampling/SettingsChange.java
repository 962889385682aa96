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

    /** Takes the right to give the answer. False if the change was abandoned: it must then not take effect. */
    boolean claim() {
        return decided.compareAndSet(false, true);
    }

    /** Refuses the change, unless it is already being stored. */
    void abandon(Refusal refusal) {
        if (claim()) {
            result.completeExceptionally(refusal);
        }
    }
}
