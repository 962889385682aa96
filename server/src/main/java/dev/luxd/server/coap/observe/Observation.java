package dev.luxd.server.coap.observe;

import dev.luxd.server.Refusal;
import dev.luxd.server.coap.exchange.CoapCall;
import dev.luxd.server.coap.exchange.MaxAge;
import dev.luxd.server.coap.exchange.ReadRequest;
import dev.luxd.server.observe.Conditions;
import dev.luxd.server.observe.NotificationTrigger;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.sampling.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.observe.ObserveRelation;
import org.eclipse.californium.core.server.resources.ObservableResource;

/** One observation (RFC 7641). Californium ties it to its exchange, and tells it of a Reset or a time-out. */
final class Observation implements ObservableResource {
    /** A notification that the next will replace this soon need not be confirmed. */
    private static final Duration STREAM = Duration.ofSeconds(2);

    private static final long LOOK_AGAIN = TimeUnit.MILLISECONDS.toNanos(100);

    private final ReadRequest read;
    private final ObservingClient peer;
    private final ObservationRegistry all;
    private final NotificationTrigger trigger;
    private final DeadlineTimer alarm;
    private Snapshot sampled;
    private long sequence;
    private boolean inBlocks;
    private boolean ended;

    Observation(ReadRequest read, Snapshot first, ObservingClient peer, ObservationRegistry all, long earlierSequence) {
        this.read = read;
        this.peer = peer;
        this.all = all;
        this.sampled = first;
        this.sequence = earlierSequence;
        this.trigger = new NotificationTrigger(read.conditions(), first.primary(), System.nanoTime());
        this.alarm = new DeadlineTimer(all.loop(), this::update);
    }

    ReadRequest read() {
        return read;
    }

    long sequence() {
        return sequence;
    }

    void begin(Response first) {
        CoapCall call = read.call();
        call.endpoint().relations().addObserveRelation(call.exchange(), this);
        first.getOptions().setMaxAge(MaxAge.ofNotification(sampled, read.conditions()));
        send(first, System.nanoTime());
        update();
    }

    void update() {
        update(read.resource().read(List.of()));
    }

    /** Notifies if that is due and allowed, and otherwise sees to it that this is called again when it may be. */
    void update(Outcome<Snapshot> latest) {
        if (ended) {
            return;
        }
        if (latest instanceof Outcome.Failed<Snapshot> failure) {
            read.call().send(read.call().error(new Refusal(Refusal.Reason.UNAVAILABLE, failure.reason())));
            end();
            return;
        }
        long now = System.nanoTime();
        long wait = peer.probeIfSilent(read.call(), now);
        if (latest instanceof Outcome.Ready<Snapshot> ready) {
            wait = Math.min(wait, consider(ready.value(), now));
        }
        if (!ended) {
            alarm.ringWithin(wait, now);
        }
    }

    private long consider(Snapshot snapshot, long now) {
        if (!snapshot.equals(sampled)) {
            sampled = snapshot;
            trigger.sample(snapshot.primary());
        }
        if (!trigger.isDue(now)) {
            return trigger.quietFor(now);
        }
        // A new first block would send a slow client back to the start, for ever.
        if (inBlocks && all.blocks().isMidway(read.call(), read.resource())) {
            return LOOK_AGAIN;
        }
        if (!peer.takeTurn(this, now)) {
            return Conditions.NEVER;
        }
        long maxAge = MaxAge.ofNotification(snapshot, read.conditions());
        Response response = all.blocks()
                .first(read.call(), read.resource(), CoAP.ResponseCode.CONTENT, read.body(snapshot), maxAge);
        boolean expendable = read.conditions().equals(Conditions.NONE)
                && snapshot.period()
                        .filter(period -> period.compareTo(STREAM) <= 0)
                        .isPresent();
        peer.prepare(this, response, expendable, now);
        trigger.reported(now);
        all.counters().count(ServerCounters.Event.NOTIFICATIONS);
        send(response, now);
        return trigger.quietFor(now);
    }

    private void send(Response response, long now) {
        inBlocks = response.getOptions().hasBlock2();
        sequence = Math.max(sequence + 1, all.milliseconds(now));
        response.getOptions().setObserve(getNotificationSequenceNumber());
        read.call().send(response);
        // The response is kept until the next. Its datagram is most of its size, and can be made again.
        response.setBytes(null);
    }

    void cancel() {
        read.call().exchange().getRelation().cancel();
        end();
    }

    private void end() {
        if (!ended) {
            ended = true;
            alarm.cancel();
            all.forget(this, peer);
        }
    }

    @Override
    public void removeObserveRelation(ObserveRelation relation) {
        end();
    }

    @Override
    public void addObserveRelation(ObserveRelation relation) {
        // Counted already, when it was admitted.
    }

    @Override
    public int getNotificationSequenceNumber() {
        return (int) (sequence & 0xFFFFFF);
    }

    @Override
    public CoAP.Type getObserveType() {
        return CoAP.Type.CON;
    }

    @Override
    public String getURI() {
        return read.resource().path();
    }

    @Override
    public boolean isObservable() {
        return true;
    }

    @Override
    public int getObserverCount() {
        return ended ? 0 : 1;
    }
}
