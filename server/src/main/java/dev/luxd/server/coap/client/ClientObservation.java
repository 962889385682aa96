package dev.luxd.server.coap.client;

import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.observe.NotificationOrder;
import org.jspecify.annotations.Nullable;

/** Observes a resource (RFC 7641), and registers again when the server falls silent or is temporarily unavailable. */
public final class ClientObservation {
    /** How long to wait for a notification after Max-Age has passed: about one retransmission. */
    private static final Duration MAX_AGE_GRACE = Duration.ofSeconds(2);

    private static final Duration MIN_RETRY_DELAY = Duration.ofSeconds(1);
    private static final Duration MAX_WAIT = Duration.ofMinutes(5);
    private static final Duration DEREGISTRATION_TIMEOUT = Duration.ofMillis(300);
    private static final int MAX_QUEUED_NOTIFICATIONS = 256;

    /** Receives the events of an observation, on the thread that called {@link #run}. */
    public interface Listener {
        /** Receives the first response and each notification. Returns false to end the observation. */
        boolean onResponse(ClientResponse response) throws IOException;

        /**
         * Reports why notifications have stopped, once for each cause. The observation is retried unless this throws.
         */
        void onInterruption(String reason) throws IOException;

        /** Reports that the server has not been reached yet. The observation is retried unless this throws. */
        default void onUnreached(IOException cause) throws IOException {
            throw cause;
        }
    }

    /** Opens a new session for each registration, because a restarted server has lost the DTLS connection. */
    @FunctionalInterface
    public interface SessionFactory {
        ClientSession open() throws IOException;
    }

    private final CoapUri target;
    private final SessionFactory sessionFactory;
    private final Listener listener;
    private boolean everReached;
    private boolean everObserved;
    private String lastReportedReason = "";

    private ClientObservation(CoapUri target, SessionFactory sessionFactory, Listener listener) {
        this.target = target;
        this.sessionFactory = sessionFactory;
        this.listener = listener;
    }

    /**
     * Observes until the listener returns false.
     *
     * @throws IOException if the listener throws it, or the server refuses permanently
     */
    public static void run(CoapUri target, SessionFactory sessionFactory, Listener listener)
            throws IOException, InterruptedException {
        ClientObservation observation = new ClientObservation(target, sessionFactory, listener);
        for (Optional<Duration> delay = observation.observeOnce();
                delay.isPresent();
                delay = observation.observeOnce()) {
            // Jitter keeps the observers of a restarted server from all registering at the same moment.
            long millis =
                    Math.max(MIN_RETRY_DELAY.toMillis(), capped(delay.get()).toMillis());
            Thread.sleep(millis + ThreadLocalRandom.current().nextLong(250));
        }
    }

    /** Registers and delivers notifications. Returns the delay before the next attempt, or empty when finished. */
    private Optional<Duration> observeOnce() throws IOException, InterruptedException {
        // An empty entry stands for the end of the connection.
        BlockingQueue<Optional<Response>> queue = new ArrayBlockingQueue<>(MAX_QUEUED_NOTIFICATIONS);
        boolean registered = false;
        try (ClientSession session = sessionFactory.open()) {
            Response first = session.observe(target, notification -> add(queue, Optional.of(notification)));
            Future<?> unused = session.loss().thenRun(() -> add(queue, Optional.empty()));
            registered = true;
            everReached = true;
            try {
                return deliverNotifications(session, first, queue);
            } finally {
                if (first.isNotification()) {
                    session.cancelObservation(target, first.getToken(), DEREGISTRATION_TIMEOUT);
                }
            }
        } catch (IOException e) {
            if (registered) {
                throw e;
            } else if (!everReached) {
                listener.onUnreached(e);
                return Optional.of(Duration.ZERO);
            }
            return retryAfter(Messages.why(e), Duration.ZERO);
        }
    }

    /** If the listener is too slow, the oldest notification is dropped. */
    private static void add(BlockingQueue<Optional<Response>> queue, Optional<Response> entry) {
        while (!queue.offer(entry)) {
            queue.poll();
        }
    }

    /** Null if none comes in time, or the connection ends first. */
    private static @Nullable Response nextNotification(BlockingQueue<Optional<Response>> queue, long untilNanos)
            throws InterruptedException {
        Optional<Response> entry = queue.poll(untilNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
        return Objects.requireNonNullElse(entry, Optional.<Response>empty()).orElse(null);
    }

    private Optional<Duration> deliverNotifications(
            ClientSession session, Response first, BlockingQueue<Optional<Response>> queue)
            throws IOException, InterruptedException {
        // Over TCP the Observe numbers mean nothing (RFC 8323, section 7.1).
        boolean inOrder = target.scheme() == CoapUri.Scheme.COAP_TCP;
        NotificationOrder order = null;
        long staleAtNanos = 0;
        for (Response next = first; next != null; next = nextNotification(queue, staleAtNanos)) {
            ClientResponse response = new ClientResponse(next);
            if (response.isRetryLater()) {
                return retryAfter(response.toString(), response.maxAge());
            } else if (!response.requireSuccess().isNotification()) {
                String reason = target + " cannot be observed, or not with these conditions, or has too many observers";
                if (!everObserved) {
                    throw new IOException(reason);
                }
                return retryAfter(reason, response.maxAge());
            } else if (order == null || inOrder || order.isNew(next)) {
                order = new NotificationOrder(next.getOptions().getObserve());
                everObserved = true;
                lastReportedReason = "";
                staleAtNanos = System.nanoTime()
                        + capped(response.maxAge()).plus(MAX_AGE_GRACE).toNanos();
                if (!listener.onResponse(response)) {
                    return Optional.empty();
                }
            }
        }
        if (session.loss().isDone()) {
            return retryAfter(
                    "lost " + target.origin() + ": "
                            + Messages.why(session.loss().join()),
                    Duration.ZERO);
        }
        // Max-Age has passed. Register again without a warning: many servers are silent while nothing changes.
        return Optional.of(Duration.ZERO);
    }

    private Optional<Duration> retryAfter(String reason, Duration time) throws IOException {
        if (!reason.equals(lastReportedReason)) {
            lastReportedReason = reason;
            listener.onInterruption(reason);
        }
        return Optional.of(time);
    }

    private static Duration capped(Duration time) {
        return Collections.min(List.of(time, MAX_WAIT));
    }
}
