package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.server.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The clients that wait for a fresh flicker result. Those that ask during a requested measurement share the next one,
 * so that nobody gets a result that began earlier, and nobody's measurement is put off. For any thread.
 */
final class FlickerRequests {
    static final int MAX_WAITING = 16;

    /** Time for another client's measurement and for one's own, each at its limit. */
    static final Duration TIMEOUT = Duration.ofSeconds(30);

    private record Request(CompletableFuture<SensorState.Measured<Flicker>> result, Deadline timeout) {}

    private final Timebase time;
    private final List<Request> beingMeasured = new ArrayList<>();
    private final List<Request> queued = new ArrayList<>();

    FlickerRequests(Timebase time) {
        this.time = time;
    }

    /** The result, or a {@link Refusal}. */
    synchronized CompletableFuture<SensorState.Measured<Flicker>> add() {
        if (beingMeasured.size() + queued.size() == MAX_WAITING) {
            return CompletableFuture.failedFuture(unavailable("too many measurements are waiting; try again"));
        }
        Request request = new Request(new CompletableFuture<>(), Deadline.in(TIMEOUT, time));
        queued.add(request);
        return request.result();
    }

    synchronized boolean needsNewMeasurement() {
        return beingMeasured.isEmpty() && !queued.isEmpty();
    }

    /** Returns true if the caller must now begin a measurement, which is then for all who have asked so far. */
    synchronized boolean takeQueued() {
        if (!needsNewMeasurement()) {
            return false;
        }
        beingMeasured.addAll(queued);
        queued.clear();
        return true;
    }

    synchronized void answer(SensorState.Measured<Flicker> result) {
        beingMeasured.forEach(request -> request.result().complete(result));
        beingMeasured.clear();
    }

    synchronized void refuseAll(String reason) {
        for (List<Request> requests : List.of(beingMeasured, queued)) {
            requests.forEach(request -> request.result().completeExceptionally(unavailable(reason)));
            requests.clear();
        }
    }

    /** Call this regularly. A run of changes of settings can keep a measurement from ending. */
    synchronized void refuseOverdue() {
        for (List<Request> requests : List.of(beingMeasured, queued)) {
            while (!requests.isEmpty() && requests.get(0).timeout().hasPassed()) {
                requests.remove(0)
                        .result()
                        .completeExceptionally(unavailable("the measurement took too long; try again"));
            }
        }
    }

    private static Refusal unavailable(String reason) {
        return new Refusal(Refusal.Reason.UNAVAILABLE, reason);
    }
}
