package dev.luxd.server.coap.observe;

import dev.luxd.server.coap.exchange.CoapCall;
import dev.luxd.server.coap.transport.DeadlineTimer;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.observe.Conditions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.eclipse.californium.core.coap.MessageObserverAdapter;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.coap.Token;
import org.jspecify.annotations.Nullable;

/**
 * A client that observes. Over datagrams its observations share one {@link NotificationPacer}, and it is pinged when
 * silent. A reliable transport has no acknowledgements and detects dead peers itself, so there notifications wait only
 * while the client does not read.
 */
final class ObservingClient {
    /** With a ping's 93 s of retransmissions, this finds a dead client in under five minutes whatever its c.pmin. */
    private static final Duration PING_AFTER_SILENCE = Duration.ofMinutes(2);

    private static final Duration BLOCKED_POLL_PERIOD = Duration.ofMillis(250);

    private final EventLoop loop;
    private final boolean reliable;
    private final NotificationPacer pacer;
    private final List<Observation> observations = new ArrayList<>(1);
    private final List<Observation> deferred = new ArrayList<>(0);
    private final DeadlineTimer timer;
    private @Nullable AckListener unacknowledged;
    private @Nullable Observation retransmitting;
    private long pingedAtNanos;

    ObservingClient(EventLoop loop, boolean reliable) {
        long nowNanos = loop.clock().nanos();
        this.reliable = reliable;
        this.pacer = new NotificationPacer(
                ThreadLocalRandom.current().nextInt(1, NotificationPacer.MAX_NON_CONFIRMABLE_RUN + 1), nowNanos);
        this.pingedAtNanos = nowNanos;
        this.loop = loop;
        this.timer = new DeadlineTimer(loop, this::updateDeferred);
    }

    void add(Observation observation) {
        observations.add(observation);
    }

    /** Returns true if the client has no observations left. */
    boolean remove(Observation observation) {
        observations.remove(observation);
        deferred.remove(observation);
        if (unacknowledged != null && unacknowledged.observation.equals(observation)) {
            unacknowledged = null;
            pacer.abandoned();
            timer.fireWithin(Duration.ZERO, loop.clock().nanos());
        }
        if (observations.isEmpty()) {
            timer.cancel();
        }
        return observations.isEmpty();
    }

    Optional<Observation> find(Token token) {
        return observations.stream()
                .filter(observation ->
                        observation.read().call().request().getToken().equals(token))
                .findAny();
    }

    /** Whether the observation may notify now. If not, it is deferred, and updated again when the pacer allows. */
    boolean mayNotify(Observation observation, long nowNanos) {
        Duration delay = delay(observation, nowNanos);
        if (delay.isZero()) {
            return true;
        }
        if (!deferred.contains(observation)) {
            deferred.add(observation);
        }
        if (unacknowledged == null) {
            timer.fireWithin(delay, nowNanos);
        }
        return false;
    }

    private Duration delay(Observation observation, long nowNanos) {
        if (reliable) {
            CoapCall call = observation.read().call();
            return call.transport().isBlocked(call.request().getSourceContext()) ? BLOCKED_POLL_PERIOD : Duration.ZERO;
        }
        return observation.equals(retransmitting) ? Duration.ZERO : pacer.delay(nowNanos);
    }

    /** Makes a notification confirmable or non-confirmable, as the pacer decides. */
    void setMessageType(Observation observation, Response response, boolean supersededSoon, long nowNanos) {
        if (reliable) {
            response.setConfirmable(false);
            return;
        }
        response.setConfirmable(observation.equals(retransmitting) || pacer.send(supersededSoon, nowNanos));
        if (response.isConfirmable()) {
            unacknowledged = new AckListener(observation);
            unacknowledged.retransmitted = observation.equals(retransmitting);
            response.addMessageObserver(unacknowledged);
        }
    }

    /** Pings the client if it has acknowledged nothing for long, and returns the time until the next check. */
    Duration pingIfSilent(CoapCall call, long nowNanos) {
        if (reliable) {
            return Conditions.NEVER;
        }
        long silenceNanos = Math.min(nowNanos - pacer.confirmedAtNanos(), nowNanos - pingedAtNanos);
        if (silenceNanos < PING_AFTER_SILENCE.toNanos()) {
            return PING_AFTER_SILENCE.minusNanos(silenceNanos);
        }
        pingedAtNanos = nowNanos;
        Request ping = Request.newPing();
        // Otherwise Californium assigns a token, and then refuses to send an empty message that has one.
        ping.setToken(Token.EMPTY);
        ping.setDestinationContext(call.request().getSourceContext());
        ping.addMessageObserver(new MessageObserverAdapter() {
            @Override
            public void onReject() {
                // A Reset is how a ping is answered.
            }

            @Override
            protected void failed() {
                loop.execute(() -> List.copyOf(observations).forEach(Observation::cancel));
            }
        });
        call.exchange().getEndpoint().sendRequest(ping);
        return PING_AFTER_SILENCE;
    }

    /** Observations that are deferred again keep their order, so none starves. */
    private void updateDeferred() {
        if (!deferred.isEmpty()) {
            List<Observation> due = List.copyOf(deferred);
            deferred.clear();
            due.forEach(Observation::update);
        }
    }

    /** Listens for the ACK of one confirmable notification. If none comes, Californium ends the observation. */
    private final class AckListener extends MessageObserverAdapter {
        private final Observation observation;
        private boolean retransmitted;

        AckListener(Observation observation) {
            this.observation = observation;
        }

        @Override
        public void onRetransmission() {
            retransmitted = true;
            // If there is a newer state, Californium sends it instead of the retransmission (RFC 7641, section 4.5.2).
            if (equals(unacknowledged)) {
                retransmitting = observation;
                try {
                    observation.update();
                } finally {
                    retransmitting = null;
                }
            }
        }

        @Override
        public void onAcknowledgement() {
            if (equals(unacknowledged)) {
                unacknowledged = null;
                long nowNanos = loop.clock().nanos();
                pacer.acknowledged(retransmitted, nowNanos);
                if (!deferred.isEmpty()) {
                    timer.fireWithin(Duration.ZERO, nowNanos);
                }
            }
        }
    }
}
