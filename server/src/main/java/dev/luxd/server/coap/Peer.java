package dev.luxd.server.coap;

import dev.luxd.server.observe.Pacer;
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

/** A client that observes. Its observations take turns under one {@link Pacer}. */
final class Peer {
    /** With a ping's 93 s of retransmissions, this finds a dead client in under five minutes whatever its c.pmin. */
    private static final long LONGEST_SILENCE = TimeUnit.SECONDS.toNanos(120);

    private final EventLoop loop;
    private final Pacer pacer = new Pacer(ThreadLocalRandom.current().nextInt(1, Pacer.RUN + 1), System.nanoTime());
    private final List<Observer> observers = new ArrayList<>(1);
    private final List<Observer> queue = new ArrayList<>(0);
    private final Alarm alarm;
    private @Nullable Confirmation awaited;
    private @Nullable Observer replacing;
    private long probedAt = System.nanoTime();

    Peer(EventLoop loop) {
        this.loop = loop;
        this.alarm = new Alarm(loop, this::serveQueue);
    }

    void add(Observer observer) {
        observers.add(observer);
    }

    /** True if that was its last observation. */
    boolean remove(Observer observer) {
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

    Optional<Observer> find(Token token) {
        return observers.stream()
                .filter(observer -> observer.read().call().request().getToken().equals(token))
                .findAny();
    }

    /** Whether the observer may notify now. If not, it is updated again when its turn has come. */
    boolean takeTurn(Observer observer, long now) {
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
    void prepare(Observer observer, Response response, boolean expendable, long now) {
        response.setConfirmable(observer.equals(replacing) || pacer.send(expendable, now));
        if (response.isConfirmable()) {
            awaited = new Confirmation(observer);
            awaited.retransmitted = observer.equals(replacing);
            response.addMessageObserver(awaited);
        }
    }

    /** Pings a client that has had nothing to confirm for long; gives the time until that may next be needed. */
    long probeIfSilent(Call call, long now) {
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
                loop.execute(() -> List.copyOf(observers).forEach(Observer::cancel));
            }
        });
        call.endpoint().sendRequest(ping);
        return LONGEST_SILENCE;
    }

    /** Those who must wait again line up in the same order, so none is passed over. */
    private void serveQueue() {
        if (!queue.isEmpty()) {
            List<Observer> waiting = List.copyOf(queue);
            queue.clear();
            waiting.forEach(Observer::update);
        }
    }

    /** Follows one confirmable notification. If it fails, Californium ends the observation. */
    private final class Confirmation extends MessageObserverAdapter {
        private final Observer observer;
        private boolean retransmitted;

        Confirmation(Observer observer) {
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
                    loop.execute(Peer.this::serveQueue);
                }
            }
        }
    }
}
