package dev.luxd.server.daemon;

import dev.luxd.server.config.Configuration;
import dev.luxd.server.text.Messages;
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

    /** Neither the new configuration nor the one before could be started, so the part is off. */
    static final class Stopped extends IOException {
        private static final long serialVersionUID = 1;

        Stopped(Exception withNew, Exception withOld) {
            super(Messages.why(withNew) + "; going back failed too: " + Messages.why(withOld), withOld);
        }
    }

    private final Starter starter;
    private final Deque<Runnable> stops = new ArrayDeque<>();
    private @Nullable Configuration lastStarted;

    ReloadablePart(Starter starter) {
        this.starter = starter;
    }

    /**
     * If it cannot start with this configuration, it goes back to the one before, and throws.
     *
     * @throws Stopped if going back fails too
     */
    void start(Configuration config) throws IOException {
        close();
        try {
            starter.start(config, stops::push);
            lastStarted = config;
        } catch (IOException | RuntimeException e) {
            close();
            if (lastStarted == null) {
                throw e;
            }
            goBack(lastStarted, e);
            throw e instanceof IOException expected ? expected : new IOException(e.toString(), e);
        }
    }

    private void goBack(Configuration old, Exception reason) throws Stopped {
        try {
            starter.start(old, stops::push);
        } catch (IOException | RuntimeException e) {
            close();
            throw new Stopped(reason, e);
        }
    }

    @Override
    public void close() {
        while (!stops.isEmpty()) {
            stops.pop().run();
        }
    }
}
