package dev.luxd.server.daemon;

import dev.luxd.server.config.Configuration;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A part of the server that can be stopped, and started with another configuration, while the rest runs on. */
final class ReloadablePart implements AutoCloseable {
    /** Starts the part if the configuration has its section. */
    @FunctionalInterface
    interface Starter {
        /** Gives {@code onStop} whatever must be undone, as early as it can, since the start may fail halfway. */
        void start(Configuration config, Consumer<Runnable> onStop) throws IOException;
    }

    private final Starter starter;
    private final Deque<Runnable> stops = new ArrayDeque<>();
    private @Nullable Configuration running;

    ReloadablePart(Starter starter) {
        this.starter = starter;
    }

    /** If it cannot start with this configuration, it goes back to the one before, and throws. */
    void start(Configuration config) throws IOException {
        close();
        try {
            starter.start(config, stops::push);
            running = config;
        } catch (IOException | RuntimeException e) {
            close();
            if (running == null) {
                throw e;
            }
            starter.start(running, stops::push);
            throw e instanceof IOException expected ? expected : new IOException(e.toString(), e);
        }
    }

    @Override
    public void close() {
        while (!stops.isEmpty()) {
            stops.pop().run();
        }
    }
}
