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
    private static final Duration GRACE = Duration.ofSeconds(2);

    private static final Duration SHORTEST_PAUSE = Duration.ofSeconds(1);
    private static final Duration LONGEST_SILENCE = Duration.ofMinutes(5);
    private static final Duration FAREWELL = Duration.ofMillis(300);
    private static final int BACKLOG = 256;

    /** Gets what is seen, on the watching thread. */
    public interface Listener {
        /** Takes a value; false ends the watch. */
        boolean value(ClientResponse answer) throws IOException;

        /** Is told, once for each cause, why no values come. The watch goes on unless this throws. */
        void interrupted(String why) throws IOException;
    }

    /** Makes a session. Each registration has its own, since a restarted server has forgotten the DTLS connection. */
    @FunctionalInterface
    public interface Dialer {
        ClientSession open() throws IOException;
    }

    private final CoapUri target;
    private final Dialer dialer;
    private final Listener listener;
    private boolean reached;
    private boolean observed;
    private String trouble = "";

    private ClientObservation(CoapUri target, Dialer dialer, Listener listener) {
        this.target = target;
        this.dialer = dialer;
        this.listener = listener;
    }

    /**
     * Watches until the listener has had enough.
     *
     * @throws IOException if the server cannot be reached at first, or refuses for good
     */
    public static void run(CoapUri target, Dialer dialer, Listener listener) throws IOException, InterruptedException {
        ClientObservation watch = new ClientObservation(target, dialer, listener);
        for (Optional<Duration> pause = watch.attempt(); pause.isPresent(); pause = watch.attempt()) {
            // Spread out, so that the observers of a restarted server do not all come back at once.
            long millis =
                    Math.max(SHORTEST_PAUSE.toMillis(), bounded(pause.get()).toMillis());
            Thread.sleep(millis + ThreadLocalRandom.current().nextLong(250));
        }
    }

    /** One registration, to its end. Gives the time until the next, or nothing if there is to be none. */
    private Optional<Duration> attempt() throws IOException, InterruptedException {
        BlockingQueue<Response> queue = new ArrayBlockingQueue<>(BACKLOG);
        boolean registered = false;
        try (ClientSession session = dialer.open()) {
            Response first = session.observe(target, notification -> {
                // A reader that cannot keep up loses the oldest.
                while (!queue.offer(notification)) {
                    queue.poll();
                }
            });
            registered = true;
            reached = true;
            try {
                return follow(first, queue);
            } finally {
                if (first.isNotification()) {
                    session.forget(target, first.getToken(), FAREWELL);
                }
            }
        } catch (IOException e) {
            if (registered || !reached) {
                throw e;
            }
            return pause(Messages.why(e), Duration.ZERO);
        }
    }

    private Optional<Duration> follow(Response first, BlockingQueue<Response> queue)
            throws IOException, InterruptedException {
        NotificationOrder order = null;
        long stale = 0;
        for (Response next = first; next != null; next = queue.poll(stale - System.nanoTime(), TimeUnit.NANOSECONDS)) {
            ClientResponse answer = new ClientResponse(next);
            if (answer.meansLater()) {
                return pause(answer.toString(), answer.maxAge());
            } else if (!answer.orFail().observing()) {
                String why = target + " cannot be observed, or not with these conditions, or has too many observers";
                if (!observed) {
                    throw new IOException(why);
                }
                return pause(why, answer.maxAge());
            } else if (order == null || order.isNew(next)) {
                order = new NotificationOrder(next.getOptions().getObserve());
                observed = true;
                trouble = "";
                stale = System.nanoTime() + bounded(answer.maxAge()).plus(GRACE).toNanos();
                if (!listener.value(answer)) {
                    return Optional.empty();
                }
            }
        }
        // No trouble yet: many servers say nothing while nothing changes.
        return Optional.of(Duration.ZERO);
    }

    private Optional<Duration> pause(String why, Duration time) throws IOException {
        if (!why.equals(trouble)) {
            trouble = why;
            listener.interrupted(why);
        }
        return Optional.of(time);
    }

    private static Duration bounded(Duration time) {
        return Collections.min(List.of(time, LONGEST_SILENCE));
    }
}
