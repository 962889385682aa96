package dev.luxd.server.coap;

import dev.luxd.server.access.Limits;
import dev.luxd.server.resource.Counters;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.Site;
import dev.luxd.server.resource.Snapshot;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.eclipse.californium.core.coap.Response;

/** All observations of one server, within its limits. */
final class Observers {
    /** The {@link Read#weight} of a registration with a host name and two conditions. Heavier ones take more places. */
    private static final int USUAL_WEIGHT = 200;

    private final Limits limits;
    private final Blocks blocks;
    private final EventLoop loop;
    private final Counters counters;
    private final Map<Resource, Audience> audiences = new HashMap<>();
    private final Map<Call.Sender, Peer> peers = new HashMap<>();
    private final Map<Object, Integer> perHost = new HashMap<>();
    private final long started = System.nanoTime();
    private long weight;

    Observers(Site site, Limits limits, Blocks blocks, EventLoop loop, Counters counters) {
        this.limits = limits;
        this.blocks = blocks;
        this.loop = loop;
        this.counters = counters;
        site.resources().stream()
                .filter(Resource::observable)
                .forEach(resource -> audiences.put(resource, new Audience(resource, loop)));
    }

    /** Sends the answer to a registration: as its first notification or, if it is declined, as it is. */
    void register(Read read, Snapshot snapshot, Response response) {
        Call call = read.call();
        long earlier = find(call).map(Observer::sequence).orElse(0L);
        cancel(call);
        Audience audience = audiences.get(read.resource());
        boolean full = counters.observers().get() >= limits.observers()
                || weight + read.weight() > USUAL_WEIGHT * Math.max(1000L, limits.observers())
                || perHost.getOrDefault(host(call), 0) >= limits.observersPerPeer();
        if (audience == null
                || full
                || read.conditions().tooFast()
                || Blocks.isLater(call)
                || call.options().hasNoResponse()) {
            call.send(response);
            return;
        }
        Peer peer = peers.computeIfAbsent(call.sender(), sender -> new Peer(loop));
        Observer observer = new Observer(read, snapshot, peer, this, earlier);
        peer.add(observer);
        audience.add(observer);
        perHost.merge(host(call), 1, Integer::sum);
        weight += read.weight();
        counters.observers().incrementAndGet();
        observer.begin(response);
    }

    /** Ends the observation that has this request's sender and token, if there is one. */
    void cancel(Call call) {
        find(call).ifPresent(Observer::cancel);
    }

    /** Called once by each observer that has ended. */
    void forget(Observer observer, Peer peer) {
        Call call = observer.read().call();
        Objects.requireNonNull(audiences.get(observer.read().resource())).remove(observer);
        if (peer.remove(observer)) {
            peers.remove(call.sender());
        }
        perHost.computeIfPresent(host(call), (host, count) -> count > 1 ? count - 1 : null);
        weight -= observer.read().weight();
        counters.observers().decrementAndGet();
    }

    /** Observe numbers follow this clock, so that they also rise when a token is used for a new observation. */
    long milliseconds(long now) {
        return (now - started) / 1_000_000;
    }

    Blocks blocks() {
        return blocks;
    }

    EventLoop loop() {
        return loop;
    }

    Counters counters() {
        return counters;
    }

    private Optional<Observer> find(Call call) {
        return Optional.ofNullable(peers.get(call.sender()))
                .flatMap(peer -> peer.find(call.request().getToken()));
    }

    /** Every local program has the loopback address, so there each port counts as a host. */
    private static Object host(Call call) {
        return call.source().getAddress().isLoopbackAddress()
                ? call.source()
                : call.source().getAddress();
    }
}
