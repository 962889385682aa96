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
    /**
     * Notifications of a resource with this period or a shorter one may be non-confirmable: a lost one is soon
     * replaced.
     */
    private static final Duration MAX_UNCONFIRMED_PERIOD = Duration.ofSeconds(2);

    private static final long BLOCK_TRANSFER_POLL_PERIOD = TimeUnit.MILLISECONDS.toNanos(100);

    private final ReadRequest read;
    private final ObservingClient client;
    private final ObservationRegistry registry;
    private final NotificationTrigger trigger;
    private final DeadlineTimer timer;
    private Snapshot lastSampled;
    private long sequence;
    private boolean lastWasBlockwise;
    private boolean ended;

    Observation(ReadRequest read, Snapshot first, ObservingClient client, ObservationRegistry registry, long earlierSequence) {
        this.read = read;
        this.client = client;
        this.registry = registry;
        this.lastSampled = first;
        this.sequence = earlierSequence;
        this.trigger = new NotificationTrigger(read.conditions(), first.primary(), System.nanoTime());
        this.timer = new DeadlineTimer(registry.loop(), this::update);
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
        first.getOptions().setMaxAge(MaxAge.ofNotification(lastSampled, read.conditions()));
        send(first, System.nanoTime());
        update();
    }

    void update() {
        update(read.resource().read(List.of()));
    }

    /** Sends a notification if one is due and allowed, and sets the timer for the next check. */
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
        long wait = client.pingIfSilent(read.call(), now);
        if (latest instanceof Outcome.Ready<Snapshot> ready) {
            wait = Math.min(wait, notifyIfDue(ready.value(), now));
        }
        if (!ended) {
            timer.fireWithin(wait, now);
        }
    }

    private long notifyIfDue(Snapshot snapshot, long now) {
        if (!snapshot.equals(lastSampled)) {
            lastSampled = snapshot;
            trigger.sample(snapshot.primary());
        }
        if (!trigger.isDue(now)) {
            return trigger.timeUntilNextCheck(now);
        }
        // A new notification would restart the block-wise transfer, so a slow client might never complete one.
        if (lastWasBlockwise && registry.blocks().isInProgress(read.call(), read.resource())) {
            return BLOCK_TRANSFER_POLL_PERIOD;
        }
        if (!client.mayNotify(this, now)) {
            return Conditions.NEVER;
        }
        long maxAge = MaxAge.ofNotification(snapshot, read.conditions());
        Response response = registry.blocks().startTransfer(read.call(), read.resource(), CoAP.ResponseCode.CONTENT, read.body(snapshot), maxAge);
        boolean supersededSoon = read.conditions().equals(Conditions.NONE)
                && snapshot.period()
                        .filter(period -> period.compareTo(MAX_UNCONFIRMED_PERIOD) <= 0)
                        .isPresent();
        client.setMessageType(this, response, supersededSoon, now);
        trigger.reported(now);
        registry.counters().count(ServerCounters.Event.NOTIFICATIONS);
        send(response, now);
        return trigger.timeUntilNextCheck(now);
    }

    private void send(Response response, long now) {
        lastWasBlockwise = response.getOptions().hasBlock2();
        sequence = Math.max(sequence + 1, registry.sequenceNumberAt(now));
        response.getOptions().setObserve(getNotificationSequenceNumber());
        read.call().send(response);
        // Californium keeps the response until the next one. Drop its encoded bytes, which are most of its size and
        // can be encoded again.
        response.setBytes(null);
    }

    void cancel() {
        read.call().exchange().getRelation().cancel();
        end();
    }

    private void end() {
        if (!ended) {
            ended = true;
            timer.cancel();
            registry.remove(this, client);
        }
    }

    @Override
    public void removeObserveRelation(ObserveRelation relation) {
        end();
    }

    @Override
    public void addObserveRelation(ObserveRelation relation) {
        // The registry has already counted this observation.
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
