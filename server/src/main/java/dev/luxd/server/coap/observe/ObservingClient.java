package dev.luxd.server.coap.observe;

import dev.luxd.server.coap.exchange.CoapCall;
import dev.luxd.server.coap.transport.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.core.coap.MessageObserverAdapter;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.coap.Token;
import org.jspecify.annotations.Nullable;

/** A client that observes. Its observations take turns under one {@link NotificationPacer}. */
final class ObservingClient {
    /** With a ping's 93 s of retransmissions, this finds a dead client in under five minutes whatever its c.pmin. */
    private static final long LONGEST_SILENCE = TimeUnit.SECONDS.toNanos(120);

    private final EventLoop loop;
    private final NotificationPacer pacer =
            new NotificationPacer(ThreadLocalRandom.current().nextInt(1, NotificationPacer.RUN + 1), System.nanoTime());
    private final List<Observation> observers = new ArrayList<>(1);
    private final List<Observation> queue = new ArrayList<>(0);
    private final DeadlineTimer alarm;
    private @Nullable Confirmation awaited;
    private @Nullable Observation replacing;
    private long probedAt = System.nanoTime();

    ObservingClient(EventLoop loop) {
        this.loop = loop;
        this.alarm = new DeadlineTimer(loop, this::serveQueue);
    }

    void add(Observation observer) {
        observers.add(observer);
    }

    /** True if that was its last observation. */
    boolean remove(Observation observer) {
        observers.remove(observer);
        queue.remove(observer);
        if (awaited != null && awaited.observer.equals(observer)) {
            awaited = null;
            pacer.abandoned();
            loop.execute(this::serveQueue);
        }
        if (observers.isEmpty()) {
            alarm.cancel();
        }
        return observers.isEmpty();
    }

    Optional<Observation> find(Token token) {
        return observers.stream()
                .filter(observer -> observer.read().call().request().getToken().equals(token))
                .findAny();
    }

    /** Whether the observer may notify now. If not, it is updated again when its turn has come. */
    boolean takeTurn(Observation observer, long now) {
        long delay = observer.equals(replacing) ? 0 : pacer.delay(now);
        if (delay > 0 && !queue.contains(observer)) {
            queue.add(observer);
        }
        if (delay > 0 && awaited == null) {
            alarm.ringWithin(delay, now);
        }
        return delay == 0;
    }

    /** Gives a notification its type. */
    void prepare(Observation observer, Response response, boolean expendable, long now) {
        response.setConfirmable(observer.equals(replacing) || pacer.send(expendable, now));
        if (response.isConfirmable()) {
            awaited = new Confirmation(observer);
            awaited.retransmitted = observer.equals(replacing);
            response.addMessageObserver(awaited);
        }
    }

    /** Pings a client that has had nothing to confirm for long; gives the time until that may next be needed. */
    long probeIfSilent(CoapCall call, long now) {
        long silence = Math.min(pacer.unconfirmedFor(now), now - probedAt);
        if (silence < LONGEST_SILENCE) {
            return LONGEST_SILENCE - silence;
        }
        probedAt = now;
        Request ping = Request.newPing();
        ping.setDestinationContext(call.request().getSourceContext());
        ping.addMessageObserver(new MessageObserverAdapter() {
            @Override
            public void onReject() {
                // A Reset is how a ping is answered.
            }

            @Override
            protected void failed() {
                loop.execute(() -> List.copyOf(observers).forEach(Observation::cancel));
            }
        });
        call.endpoint().sendRequest(ping);
        return LONGEST_SILENCE;
    }

    /** Those who must wait again line up in the same order, so none is passed over. */
    private void serveQueue() {
        if (!queue.isEmpty()) {
            List<Observation> waiting = List.copyOf(queue);
            queue.clear();
            waiting.forEach(Observation::update);
        }
    }

    /** Follows one confirmable notification. If it fails, Californium ends the observation. */
    private final class Confirmation extends MessageObserverAdapter {
        private final Observation observer;
        private boolean retransmitted;

        Confirmation(Observation observer) {
            this.observer = observer;
        }

        @Override
        public void onRetransmission() {
            retransmitted = true;
            // A newer state takes the place of the repeat (RFC 7641, section 4.5.2); Californium makes the swap.
            if (equals(awaited)) {
                replacing = observer;
                try {
                    observer.update();
                } finally {
                    replacing = null;
                }
            }
        }

        @Override
        public void onAcknowledgement() {
            if (equals(awaited)) {
                awaited = null;
                pacer.acknowledged(retransmitted, System.nanoTime());
                if (!queue.isEmpty()) {
                    loop.execute(ObservingClient.this::serveQueue);
                }
            }
        }
    }
}
