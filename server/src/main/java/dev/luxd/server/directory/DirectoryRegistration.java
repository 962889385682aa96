package dev.luxd.server.directory;

import dev.luxd.linkformat.Link;
import dev.luxd.server.Threads;
import dev.luxd.server.config.Configuration;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the server registered with the configured resource directory, on a thread of its own. */
public final class DirectoryRegistration implements AutoCloseable {
    /** How long a shutdown waits for the directory. */
    static final Duration DEREGISTRATION_TIMEOUT = Duration.ofMillis(800);

    private static final Logger LOG = LoggerFactory.getLogger("directory");
    private static final long ADDRESS_CHECK_PERIOD_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final DirectoryClient client;
    private final Thread thread = Threads.named("directory").newThread(this::run);

    private DirectoryRegistration(DirectoryClient client) {
        this.client = client;
    }

    /**
     * Starts the thread and returns at once, whether or not the directory can be reached.
     *
     * @param config a configuration with a directory section
     * @param boundUris supplies the URIs that the server currently listens on, plain CoAP first
     */
    public static DirectoryRegistration start(Configuration config, List<Link> links, Supplier<List<URI>> boundUris) {
        DirectoryRegistration registration = new DirectoryRegistration(new DirectoryClient(
                config, links, boundUris, (level, line) -> LOG.atLevel(level).log(line)));
        registration.thread.start();
        return registration;
    }

    private void run() {
        try {
            while (true) {
                sleepUntilDue(client.registerOrRefresh());
            }
        } catch (InterruptedException closed) {
            deregister();
        }
    }

    /** Returns early if the server's address changes. */
    private void sleepUntilDue(Duration time) throws InterruptedException {
        long deadline = System.nanoTime() + time.toNanos();
        for (long remaining = time.toNanos();
                remaining > 0 && !client.isOutdated();
                remaining = deadline - System.nanoTime()) {
            TimeUnit.NANOSECONDS.sleep(Math.min(remaining, ADDRESS_CHECK_PERIOD_NANOS));
        }
    }

    private void deregister() {
        try {
            client.deregister();
        } catch (InterruptedException closedAgain) {
            Thread.currentThread().interrupt();
        }
    }

    /** Deregisters. If the directory does not respond within about a second, the entry is left to expire. */
    @Override
    public void close() {
        thread.interrupt();
        Threads.join(thread, DEREGISTRATION_TIMEOUT.plusMillis(400));
    }
}
