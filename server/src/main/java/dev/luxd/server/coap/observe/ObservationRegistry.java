package dev.luxd.server.coap.observe;

import dev.luxd.server.access.Limits;
import dev.luxd.server.coap.exchange.BlockTransfers;
import dev.luxd.server.coap.exchange.CoapCall;
import dev.luxd.server.coap.exchange.ReadRequest;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.resource.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.coap.option.StandardOptionRegistry;

/** All observations of one server, within its limits. */
public final class ObservationRegistry {
    /**
     * The {@link ReadRequest#weight} of a registration with a host name and two conditions. The total weight is
     * limited too, so that unusually large registrations cannot exhaust the heap.
     */
    private static final int TYPICAL_WEIGHT = 200;

    private final Limits limits;
    private final BlockTransfers blocks;
    private final EventLoop loop;
    private final ServerCounters counters;
    private final Map<Resource, ResourceObservers> byResource = new HashMap<>();
    private final Map<CoapCall.Sender, ObservingClient> clients = new HashMap<>();
    private final Map<Object, Integer> countByHost = new HashMap<>();
    private final long startedAtNanos;
    private long weight;

    public ObservationRegistry(
            List<Resource> resources, Limits limits, BlockTransfers blocks, EventLoop loop, ServerCounters counters) {
        this.limits = limits;
        this.blocks = blocks;
        this.loop = loop;
        this.counters = counters;
        this.startedAtNanos = loop.clock().nanos();
        resources.stream()
                .filter(Resource::observable)
                .forEach(resource -> byResource.put(resource, new ResourceObservers(resource, loop)));
    }

    /**
     * Registers an observation and sends the response as its first notification. If the registration is declined, the
     * response is sent without an Observe option (RFC 7641, section 4.1).
     */
    public void register(ReadRequest read, Snapshot snapshot, Response response) {
        CoapCall call = read.call();
        long earlierSequence = find(call).map(Observation::sequence).orElse(0L);
        cancel(call);
        ResourceObservers resourceObservers = byResource.get(read.resource());
        boolean full = counters.observers().get() >= limits.observers()
                || weight + read.weight() > TYPICAL_WEIGHT * Math.max(1000L, limits.observers())
                || countByHost.getOrDefault(host(call), 0) >= limits.observersPerPeer();
        boolean unsuitable = read.conditions().exceedsMaxRate()
                || BlockTransfers.asksForLaterBlock(call)
                || call.exchange().getCurrentRequest().getOptions().hasNoResponse();
        boolean declined = full || unsuitable;
        if (resourceObservers == null || declined) {
            call.send(response);
            return;
        }
        ObservingClient client = clients.computeIfAbsent(
                call.sender(),
                sender -> new ObservingClient(loop, call.transport().isReliable()));
        Observation observation = new Observation(read, snapshot, client, this, earlierSequence);
        client.add(observation);
        resourceObservers.add(observation);
        countByHost.merge(host(call), 1, Integer::sum);
        weight += read.weight();
        counters.observers().incrementAndGet();
        observation.begin(response);
    }

    /**
     * Gives a later block the Observe number of its notification, if it was asked for with the observation's token and
     * Observe option. node-coap asks in that way, against RFC 7959, section 2.6, and then orders the notifications by
     * the number in their last blocks.
     */
    public void numberLaterBlock(CoapCall call, Response block) {
        if (call.request().isObserve()) {
            // Not with setObserve, which would make Californium take the response for a notification.
            find(call)
                    .ifPresent(observation -> block.getOptions()
                            .addOtherOption(StandardOptionRegistry.OBSERVE.create(
                                    observation.getNotificationSequenceNumber())));
        }
    }

    public boolean hasObservations(CoapCall.Sender sender) {
        return clients.containsKey(sender);
    }

    /** Ends the observation that has this request's sender and token, if there is one. */
    public void cancel(CoapCall call) {
        find(call).ifPresent(Observation::cancel);
    }

    /** Called once by each observation when it ends. */
    void remove(Observation observation, ObservingClient client) {
        CoapCall call = observation.read().call();
        Objects.requireNonNull(byResource.get(observation.read().resource())).remove(observation);
        if (client.remove(observation)) {
            clients.remove(call.sender());
        }
        countByHost.computeIfPresent(host(call), (host, count) -> count > 1 ? count - 1 : null);
        weight -= observation.read().weight();
        counters.observers().decrementAndGet();
    }

    /** Observe numbers count milliseconds, so that they also rise when a token is reused for a new observation. */
    long sequenceNumberAt(long nowNanos) {
        return (nowNanos - startedAtNanos) / 1_000_000;
    }

    BlockTransfers blocks() {
        return blocks;
    }

    EventLoop loop() {
        return loop;
    }

    ServerCounters counters() {
        return counters;
    }

    private Optional<Observation> find(CoapCall call) {
        return Optional.ofNullable(clients.get(call.sender()))
                .flatMap(client -> client.find(call.request().getToken()));
    }

    /** Every local program has the loopback address, so there each port counts as a host. */
    private static Object host(CoapCall call) {
        return call.source().getAddress().isLoopbackAddress()
                ? call.source()
                : call.source().getAddress();
    }
}
