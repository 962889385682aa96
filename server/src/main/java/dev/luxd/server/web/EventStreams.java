package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.format.Document;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.SensorView;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.resource.Subscriptions;
import dev.luxd.server.sampling.Outcome;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Server-sent events of every resource that changes by itself. Nothing is queued: each stream sends the latest
 * snapshots from its own thread, so a slow browser only misses some.
 */
final class EventStreams {
    static final int MAX_STREAMS = 16;
    /** Loopback is exempt, since all users of a tunnel or a proxy have that address. */
    static final int MAX_STREAMS_PER_SOURCE = 8;
    /** Streams end after this time, and a live page opens a new one. A frozen browser would otherwise keep its place for hours. */
    static final Duration LIFETIME = Duration.ofMinutes(2);

    private static final Duration MIN_EVENT_SPACING = Duration.ofMillis(100);
    /** An idle stream sends an event this often, so that each side notices when the other has gone. */
    private static final Duration HEARTBEAT = Duration.ofSeconds(2);

    private static final byte[] EMPTY_OBJECT = "{}".getBytes(UTF_8);

    /** Sends the response's headers. It is called only if a stream is free. */
    interface ResponseStarter {
        OutputStream open() throws IOException;
    }

    private final List<Resource> resources;
    private final Map<Resource, Description> chips = new HashMap<>();
    private final Duration lifetime;
    private final List<InetAddress> sources = new ArrayList<>();
    private final List<Semaphore> wakeups = new CopyOnWriteArrayList<>();
    private final Subscriptions subscriptions = new Subscriptions();

    EventStreams(ResourceTree tree, Duration lifetime) {
        this.lifetime = lifetime;
        this.resources = tree.resources().stream()
                .filter(resource -> resource.publisher().isPresent() && !resource.has(Resource.Trait.PRIVILEGED))
                .toList();
        for (SensorView sensor : tree.sensors()) {
            sensor.readings()
                    .values()
                    .forEach(
                            reading -> chips.put(reading, sensor.config().type().description()));
        }
        resources.forEach(resource -> subscriptions.add(resource, news -> wakeups.forEach(Semaphore::release)));
    }

    void stopListening() {
        subscriptions.close();
    }

    int streams() {
        return wakeups.size();
    }

    /**
     * Sends the outline, every resource, and then each change.
     *
     * @param onProgress runs whenever all changes have been sent
     */
    void serve(InetAddress source, ResponseStarter starter, byte[] outline, Runnable onProgress)
            throws IOException, InterruptedException {
        admit(source);
        Semaphore wakeup = new Semaphore(0);
        wakeups.add(wakeup);
        try {
            OutputStream out = starter.open();
            send(out, "outline", outline);
            Map<Resource, Outcome<Snapshot>> sent = new HashMap<>();
            long end = System.nanoTime() + lifetime.toNanos();
            do {
                wakeup.drainPermits();
                for (Resource resource : resources) {
                    Outcome<Snapshot> latest = resource.read(List.of());
                    if (!latest.equals(sent.put(resource, latest))) {
                        send(out, "state", JsonObjectWriter.object(json -> state(json, resource, latest)));
                    }
                }
                out.flush();
                onProgress.run();
                Thread.sleep(MIN_EVENT_SPACING.toMillis());
                if (!wakeup.tryAcquire(HEARTBEAT.toMillis(), TimeUnit.MILLISECONDS)) {
                    send(out, "alive", EMPTY_OBJECT);
                }
            } while (end - System.nanoTime() > 0);
            send(out, "again", EMPTY_OBJECT);
            out.flush();
        } finally {
            wakeups.remove(wakeup);
            release(source);
        }
    }

    private synchronized void admit(InetAddress source) {
        if (sources.size() == MAX_STREAMS) {
            throw new Refusal(Refusal.Reason.UNAVAILABLE, MAX_STREAMS + " pages are open already; close one");
        } else if (!source.isLoopbackAddress() && Collections.frequency(sources, source) == MAX_STREAMS_PER_SOURCE) {
            throw new Refusal(
                    Refusal.Reason.UNAVAILABLE, MAX_STREAMS_PER_SOURCE + " pages are open at your address; close one");
        }
        sources.add(source);
    }

    private synchronized void release(InetAddress source) {
        sources.remove(source);
    }

    private static void send(OutputStream out, String event, byte[] json) throws IOException {
        out.write(("event: " + event + "\ndata: ").getBytes(UTF_8));
        out.write(json);
        out.write("\n\n".getBytes(UTF_8));
    }

    private void state(JsonGenerator out, Resource resource, Outcome<Snapshot> outcome) throws IOException {
        out.writeStringField("path", resource.path());
        if (!(outcome instanceof Outcome.Ready<Snapshot> ready)) {
            out.writeBooleanField("pending", outcome instanceof Outcome.Pending<Snapshot>);
            return;
        }
        out.writeFieldName("values");
        out.writeRawValue(
                new String(ready.value().body(ContentFormat.JSON.number()).bytes(), UTF_8));
        Document document = ready.value().document().orElseThrow();
        if (document.time().isPresent()) {
            // An age, because the browser's clock and the board's need not agree.
            out.writeNumberField(
                    "age",
                    Duration.between(document.time().get(), Instant.now()).toMillis() / 1000.0);
        }
        Description chip = chips.get(resource);
        if (chip != null && document.values().get(Field.EXPOSURE).isPresent()) {
            out.writeNumberField(
                    "fullScale",
                    chip.fullScale().applyAsDouble(document.values().amount(Field.EXPOSURE)));
        }
    }
}
