package dev.luxd.server.coap.observe;

import dev.luxd.server.Refusal;
import dev.luxd.server.coap.exchange.BlockTransfers;
import dev.luxd.server.coap.exchange.CoapCall;
import dev.luxd.server.coap.exchange.MaxAge;
import dev.luxd.server.coap.exchange.ReadRequest;
import dev.luxd.server.coap.transport.DeadlineTimer;
import dev.luxd.server.observe.Conditions;
import dev.luxd.server.observe.NotificationTrigger;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.sampling.Outcome;
import java.time.Duration;
import java.util.List;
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

    private static final Duration BLOCK_TRANSFER_POLL_PERIOD = Duration.ofMillis(100);

    private final ReadRequest read;
    private final ObservingClient client;
    private final ObservationRegistry registry;
    private final NotificationTrigger trigger;
    private final DeadlineTimer timer;
    private Snapshot lastSampled;
    private long sequence;
    private boolean lastWasBlockwise;
    private boolean hasNotified;
    private boolean fetchesLaterBlocks;
    private boolean ended;

    Observation(
            ReadRequest read,
            Snapshot first,
            ObservingClient client,
            ObservationRegistry registry,
            long earlierSequence) {
        this.read = read;
        this.client = client;
        this.registry = registry;
        this.lastSampled = first;
        this.sequence = earlierSequence;
        this.trigger = new NotificationTrigger(
                read.conditions(),
                read.watchedValue(first),
                registry.loop().clock().nanos());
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
        call.transport().addObservation(call.exchange(), this);
        first.getOptions()
                .setMaxAge(MaxAge.ofNotification(lastSampled, read.conditions()).toSeconds());
        send(first, registry.loop().clock().nanos());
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
        long nowNanos = registry.loop().clock().nanos();
        Duration wait = client.pingIfSilent(read.call(), nowNanos);
        if (latest instanceof Outcome.Ready<Snapshot> ready) {
            Duration untilDue = notifyIfDue(ready.value(), nowNanos);
            wait = untilDue.compareTo(wait) < 0 ? untilDue : wait;
        }
        if (!ended) {
            timer.fireWithin(wait, nowNanos);
        }
    }

    /** Returns how long until the next check, if no new snapshot comes first. */
    private Duration notifyIfDue(Snapshot snapshot, long nowNanos) {
        if (!snapshot.equals(lastSampled)) {
            lastSampled = snapshot;
            trigger.sample(read.watchedValue(snapshot));
        }
        if (!trigger.isDue(nowNanos)) {
            return trigger.timeUntilNextCheck(nowNanos);
        }
        if (lastWasBlockwise && isFetchingBlocks(nowNanos)) {
            return BLOCK_TRANSFER_POLL_PERIOD;
        }
        if (!client.mayNotify(this, nowNanos)) {
            return Conditions.NEVER;
        }
        Duration maxAge = MaxAge.ofNotification(snapshot, read.conditions());
        Response response = registry.blocks()
                .startTransfer(read.call(), read.resource(), CoAP.ResponseCode.CONTENT, read.body(snapshot), maxAge);
        // After a lost first block, the next notification would wait for requests that never come.
        boolean supersededSoon = read.conditions().equals(Conditions.NONE)
                && !hasMoreBlocks(response)
                && snapshot.period()
                        .filter(period -> period.compareTo(MAX_UNCONFIRMED_PERIOD) <= 0)
                        .isPresent();
        client.setMessageType(this, response, supersededSoon, nowNanos);
        trigger.reported(nowNanos);
        hasNotified = true;
        registry.counters().count(ServerCounters.Event.NOTIFICATIONS);
        send(response, nowNanos);
        return trigger.timeUntilNextCheck(nowNanos);
    }

    /**
     * Whether a notification now would replace a body whose blocks the client is fetching. A client that has only ever
     * taken first blocks is waited for just once.
     */
    private boolean isFetchingBlocks(long nowNanos) {
        BlockTransfers.Transfer transfer = registry.blocks().find(read.call(), read.resource());
        if (transfer == null) {
            return false;
        }
        fetchesLaterBlocks |= transfer.laterBlockRequested();
        return (fetchesLaterBlocks || !hasNotified) && transfer.isInProgress(nowNanos);
    }

    private static boolean hasMoreBlocks(Response response) {
        return response.getOptions().hasBlock2()
                && response.getOptions().getBlock2().isM();
    }

    private void send(Response response, long nowNanos) {
        lastWasBlockwise = hasMoreBlocks(response);
        sequence = Math.max(sequence + 1, registry.sequenceNumberAt(nowNanos));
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
