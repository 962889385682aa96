package dev.luxd.server.push;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.history.ReadingQueue;
import dev.luxd.server.text.Messages;
import dev.luxd.server.text.ThrottledLog;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the queue a batch at a time, and decides from each answer what comes next. Only {@link #status} may be called
 * from other threads.
 */
final class BatchSender {
    private static final Logger LOG = LoggerFactory.getLogger("push");

    /** These two bound the rate at which a backlog reaches the database. */
    private static final int MAX_BATCH = 1000;

    private static final Duration BETWEEN_BATCHES = Duration.ofSeconds(1);

    private static final Duration FIRST_RETRY = Duration.ofSeconds(2);
    private static final Duration SLOWEST_RETRY = Duration.ofMinutes(5);
    private static final Duration MAX_RETRY_AFTER = Duration.ofHours(1);

    private final ReadingQueue queue;
    private final WriteEndpoint endpoint;
    private final String host;
    private final String destination;
    private final ThrottledLog refusals = ThrottledLog.hourly(LOG, Timebase.SYSTEM);
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong refused = new AtomicLong();
    private volatile Optional<String> error = Optional.empty();
    private int batchSize = MAX_BATCH;
    private Duration backoff = FIRST_RETRY;

    /** The status of the failure that was logged last, 0 for no answer, or empty while all is well. */
    private Optional<Integer> loggedFailure = Optional.empty();

    /** @param destination the database's name in the log */
    BatchSender(ReadingQueue queue, WriteEndpoint endpoint, String host, String destination) {
        this.queue = queue;
        this.endpoint = endpoint;
        this.host = host;
        this.destination = destination;
    }

    /** Gives the pause before the next call, or nothing if the queue is empty. */
    Optional<Duration> sendBatch() throws InterruptedException {
        try {
            ReadingQueue.Batch batch = queue.peek(batchSize);
            if (batch.entries().isEmpty()) {
                return Optional.empty();
            }
            String lines = LineProtocol.encode(host, batch.entries());
            if (lines.isEmpty()) {
                queue.remove(batch);
                return Optional.of(BETWEEN_BATCHES);
            }
            return Optional.of(handle(endpoint.post(lines), batch));
        } catch (IOException e) {
            return Optional.of(retry(0, Messages.why(e), Duration.ZERO));
        }
    }

    private Duration handle(WriteEndpoint.Answer answer, ReadingQueue.Batch batch) throws IOException {
        int status = answer.status();
        int count = batch.entries().size();
        boolean isBadRequest = status == 400 || status == 422;
        if (status / 100 == 2) {
            if (sent.getAndAdd(count) == 0 || loggedFailure.isPresent()) {
                LOG.info("{} is taking readings", destination);
            }
            return advance(batch, Optional.empty());
        } else if (isBadRequest && isAboutTheLines(answer)) {
            // The good lines may have been stored, and the others never will be.
            refused.addAndGet(count);
            refusals.warn(destination + " refused some or all of " + count + " readings: " + answer, null);
            return advance(batch, Optional.of(answer.toString()));
        } else if (status == 413) {
            // If even one reading is too large, the limit is a mistake, and full batches will do once it is corrected.
            batchSize = count > 1 ? count / 2 : MAX_BATCH;
            if (count > 1) {
                return BETWEEN_BATCHES;
            }
        }
        boolean temporary = status == 408 || status == 429 || status >= 500;
        if (temporary) {
            return retry(status, answer.toString(), answer.retryAfter());
        }
        backoff = SLOWEST_RETRY;
        return retry(status, answer + "; check the push section and the database", answer.retryAfter());
    }

    /**
     * VictoriaMetrics answers a wrong path with 400, and its vmauth a wrong token. Such an error comes for an empty write too, and
     * differs at most in numbers such as a port.
     */
    private boolean isAboutTheLines(WriteEndpoint.Answer refusal) throws IOException {
        WriteEndpoint.Answer toEmpty = endpoint.post("");
        return toEmpty.status() != refusal.status()
                || !toEmpty.body().replaceAll("\\d", "").equals(refusal.body().replaceAll("\\d", ""));
    }

    private Duration advance(ReadingQueue.Batch batch, Optional<String> problem) {
        queue.remove(batch);
        error = problem;
        loggedFailure = Optional.empty();
        backoff = FIRST_RETRY;
        return BETWEEN_BATCHES;
    }

    private Duration retry(int status, String reason, Duration asked) {
        error = Optional.of(reason);
        if (!loggedFailure.equals(Optional.of(status))) {
            LOG.warn("cannot push to {}: {}. Readings wait in the history", destination, reason);
            loggedFailure = Optional.of(status);
        }
        // The random part keeps a fleet from coming back all at once, also when all were told the same time.
        long half = backoff.toMillis() / 2;
        Duration least =
                Collections.max(List.of(Duration.ofMillis(half), Collections.min(List.of(asked, MAX_RETRY_AFTER))));
        backoff = Collections.min(List.of(backoff.multipliedBy(2), SLOWEST_RETRY));
        return least.plusMillis(ThreadLocalRandom.current().nextLong(half));
    }

    /** The fields that push adds to {@code /status}. */
    Values status() {
        Values values = queue.backlog().stream()
                .mapToObj(backlog -> Values.NONE.with(new Field("push_backlog", Unit.COUNT), (double) backlog))
                .findAny()
                .orElse(Values.NONE)
                .with(new Field("push_sent_total", Unit.COUNT), sent.doubleValue())
                .with(new Field("push_refused_total", Unit.COUNT), refused.doubleValue())
                .with(new Field("push_lost_total", Unit.COUNT), (double) queue.lost());
        return error.map(text -> values.with(new Field("push_error", Unit.NONE), text))
                .orElse(values);
    }
}
