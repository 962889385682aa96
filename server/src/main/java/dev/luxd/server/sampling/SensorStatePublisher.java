package dev.luxd.server.sampling;

import dev.luxd.sensors.chip.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Holds a sensor's current state, and gives each new one to every listener, in order. */
final class SensorStatePublisher {
    private final SensorLog log;
    private final List<Consumer<SensorState>> listeners = new ArrayList<>();
    private volatile SensorState state;

    SensorStatePublisher(Values settings, SensorLog log) {
        this.log = log;
        this.state = SensorState.starting(settings);
    }

    SensorState state() {
        return state;
    }

    synchronized void addListener(Consumer<SensorState> listener) {
        listeners.add(listener);
        listener.accept(state);
    }

    synchronized void update(UnaryOperator<SensorState> change) {
        SensorState before = state;
        state = change.apply(before);
        log.stateChanged(before, state);
        for (Consumer<SensorState> listener : listeners) {
            try {
                listener.accept(state);
            } catch (RuntimeException bug) {
                // One listener's bug must not affect the sensor or the other listeners.
                log.bug(bug);
            }
        }
    }
}
