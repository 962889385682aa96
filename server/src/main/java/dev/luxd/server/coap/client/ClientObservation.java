package dev.luxd.server.coap.client;

import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.observe.NotificationOrder;

/** An observation (RFC 7641) that is made anew when the server falls silent or cannot serve it for a while. */
public final class ClientObservation {
    /** How long after its Max-Age a value is given up on: about one retransmission. */
    private static final Duration MAX_AGE_GRACE = Duration.ofSeconds(2);

    private static final Duration MIN_RETRY_DELAY = Duration.ofSeconds(1);
    private static final Duration MAX_WAIT = Duration.ofMinutes(5);
    private static final Duration DEREGISTRATION_TIMEOUT = Duration.ofMillis(300);
    private static final int MAX_QUEUED_NOTIFICATIONS = 256;

    /** Gets what is seen, on the watching thread. */
    public interface Listener {
        /** Takes a value; false ends the watch. */
        boolean onResponse(ClientResponse response) throws IOException;

        /** Is told, once for each cause, why no values come. The watch goes on unless this throws. */
        void onInterruption(String reason) throws IOException;
    }

    /** Makes a session. Each registration has its own, since a restarted server has forgotten the DTLS connection. */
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
     * Watches until the listener has had enough.
     *
     * @throws IOException if the server cannot be reached at first, or refuses for good
     */
    public static void run(CoapUri target, SessionFactory sessionFactory, Listener listener)
            throws IOException, InterruptedException {
        ClientObservation observation = new ClientObservation(target, sessionFactory, listener);
        for (Optional<Duration> delay = observation.observeOnce();
                delay.isPresent();
                delay = observation.observeOnce()) {
            // Spread out, so that the observers of a restarted server do not all come back at once.
            long millis =
                    Math.max(MIN_RETRY_DELAY.toMillis(), capped(delay.get()).toMillis());
            Thread.sleep(millis + ThreadLocalRandom.current().nextLong(250));
        }
    }

    /** One registration, to its end. Gives the time until the next, or nothing if there is to be none. */
    private Optional<Duration> observeOnce() throws IOException, InterruptedException {
        BlockingQueue<Response> queue = new ArrayBlockingQueue<>(MAX_QUEUED_NOTIFICATIONS);
        boolean registered = false;
        try (ClientSession session = sessionFactory.open()) {
            Response first = session.observe(target, notification -> {
                // A reader that cannot keep up loses the oldest.
                while (!queue.offer(notification)) {
                    queue.poll();
                }
            });
            registered = true;
            everReached = true;
            try {
                return deliverNotifications(first, queue);
            } finally {
                if (first.isNotification()) {
                    session.cancelObservation(target, first.getToken(), DEREGISTRATION_TIMEOUT);
                }
            }
        } catch (IOException e) {
            if (registered || !everReached) {
                throw e;
            }
            return retryAfter(Messages.why(e), Duration.ZERO);
        }
    }

    private Optional<Duration> deliverNotifications(Response first, BlockingQueue<Response> queue)
            throws IOException, InterruptedException {
        NotificationOrder order = null;
        long staleAtNanos = 0;
        for (Response next = first;
                next != null;
                next = queue.poll(staleAtNanos - System.nanoTime(), TimeUnit.NANOSECONDS)) {
            ClientResponse response = new ClientResponse(next);
            if (response.isRetryLater()) {
                return retryAfter(response.toString(), response.maxAge());
            } else if (!response.requireSuccess().isNotification()) {
                String reason = target + " cannot be observed, or not with these conditions, or has too many observers";
                if (!everObserved) {
                    throw new IOException(reason);
                }
                return retryAfter(reason, response.maxAge());
            } else if (order == null || order.isNew(next)) {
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
        // No trouble yet: many servers say nothing while nothing changes.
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
