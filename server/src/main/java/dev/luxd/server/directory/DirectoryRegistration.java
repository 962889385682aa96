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

/** Keeps the server entered in the configured directory, from a thread of its own. */
public final class DirectoryRegistration implements AutoCloseable {
    /** How long a shutdown waits for the directory. */
    static final Duration FAREWELL = Duration.ofMillis(800);

    private static final Logger LOG = LoggerFactory.getLogger("directory");
    private static final long LOOK_AT_ADDRESS = TimeUnit.SECONDS.toNanos(2);

    private final DirectoryClient registrant;
    private final Thread thread = Threads.named("directory").newThread(this::run);

    private DirectoryRegistration(DirectoryClient registrant) {
        this.registrant = registrant;
    }

    /**
     * Returns at once, whether or not the directory can be reached.
     *
     * @param config one that has a directory
     * @param bound what is bound now, plain CoAP first
     */
    public static DirectoryRegistration start(Configuration config, List<Link> links, Supplier<List<URI>> bound) {
        DirectoryRegistration registration = new DirectoryRegistration(new DirectoryClient(
                config, links, bound, (level, line) -> LOG.atLevel(level).log(line)));
        registration.thread.start();
        return registration;
    }

    private void run() {
        try {
            while (true) {
                rest(registrant.step());
            }
        } catch (InterruptedException closed) {
            leave();
        }
    }

    /** A change of address ends the rest early. */
    private void rest(Duration time) throws InterruptedException {
        long end = System.nanoTime() + time.toNanos();
        for (long left = time.toNanos(); left > 0 && !registrant.isOutdated(); left = end - System.nanoTime()) {
            TimeUnit.NANOSECONDS.sleep(Math.min(left, LOOK_AT_ADDRESS));
        }
    }

    private void leave() {
        try {
            registrant.leave();
        } catch (InterruptedException closedAgain) {
            Thread.currentThread().interrupt();
        }
    }

    /** Removes the entry, or after about a second leaves it to run out. */
    @Override
    public void close() {
        thread.interrupt();
        Threads.join(thread, FAREWELL.plusMillis(400));
    }
}
