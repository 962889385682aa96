package dev.luxd.server.push;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Threads;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.PushConfig;
import dev.luxd.server.history.HistoryService;
import dev.luxd.server.history.ReadingQueue;
import dev.luxd.server.text.ThrottledLog;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Pushes the history on a thread of its own, which sleeps until the history has saved something. */
public final class PushService implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("push");
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(30);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(2);

    private final PushConfig config;
    private final ReadingQueue queue;
    private final BatchSender sender;
    private final Thread thread = Threads.named("push").newThread(this::run);

    /** Make it before the history starts. */
    public PushService(Configuration server, HistoryService history) throws IOException {
        this.config = server.push().orElseThrow();
        // A hash, since people share history.db and a URL may hold a key.
        String destination =
                UUID.nameUUIDFromBytes(config.url().toString().getBytes(UTF_8)).toString();
        this.queue = history.openQueue(server.sensors(), destination);
        this.sender =
                new BatchSender(queue, new WriteEndpoint(config, REQUEST_TIMEOUT), server.name(), config.toString());
    }

    public void start() {
        LOG.info("readings go to {} once a minute", config);
        thread.start();
    }

    /** The fields that push adds to {@code /status}. */
    public Values status() {
        return sender.status();
    }

    private void run() {
        ThrottledLog bugs = ThrottledLog.hourly(LOG, Timebase.SYSTEM);
        try {
            while (true) {
                queue.awaitSave();
                try {
                    for (Optional<Duration> pause = sender.sendBatch(); pause.isPresent(); pause = sender.sendBatch()) {
                        Thread.sleep(pause.get().toMillis());
                    }
                } catch (RuntimeException bug) {
                    // After a stop, the history takes no more work.
                    if (!thread.isInterrupted()) {
                        bugs.bug(bug);
                    }
                }
            }
        } catch (InterruptedException stopped) {
            thread.interrupt();
        }
    }

    /** Call it before the history closes. A request gets a moment to end, so that its readings are not sent again. */
    @Override
    public void close() {
        thread.interrupt();
        Threads.join(thread, STOP_TIMEOUT);
    }
}
