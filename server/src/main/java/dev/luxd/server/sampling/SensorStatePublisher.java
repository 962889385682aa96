package dev.luxd.server.sampling;

import dev.luxd.sensors.chip.Values;
import dev.luxd.server.backend.BusTrace;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A sensor's published state. Changes reach the listener in order, and failure and recovery are logged once each. */
final class SensorStatePublisher {
    private static final Logger LOG = LoggerFactory.getLogger("sensor");

    private final String id;
    private final BusTrace trace;
    private Consumer<SensorState> listener = state -> {};
    private volatile SensorState state;

    SensorStatePublisher(String id, Values settings, BusTrace trace) {
        this.id = id;
        this.trace = trace;
        this.state = SensorState.starting(settings);
    }

    SensorState state() {
        return state;
    }

    synchronized void listen(Consumer<SensorState> receiver) {
        listener = receiver;
        receiver.accept(state);
    }

    synchronized void update(UnaryOperator<SensorState> change) {
        SensorState before = state;
        state = change.apply(before);
        if (state.health() instanceof Outcome.Failed<Values> failure && !before.failed()) {
            LOG.error("{} has failed: {}", id, failure.reason());
        } else if (before.failed() && !state.failed()) {
            LOG.info("{} is back", id);
            trace.event("recovered");
        } else if (state.flicker() instanceof Outcome.Failed<?> failure
                && !state.failed()
                && !failure.equals(before.flicker())) {
            LOG.error("{} cannot measure flicker: {}", id, failure.reason());
        }
        listener.accept(state);
    }
}
