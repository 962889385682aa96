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
import dev.luxd.server.sampling.Outcome;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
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
    /** A frozen browser takes hours to fill a socket's buffers, so streams end, and a live one asks again. */
    static final Duration LIFETIME = Duration.ofMinutes(2);

    private static final Duration SPACING = Duration.ofMillis(100);
    /** By this the page knows that the server is there, and the server that a page has gone. */
    private static final Duration HEARTBEAT = Duration.ofSeconds(2);

    private static final byte[] NOTHING = "{}".getBytes(UTF_8);

    /** Begins the answer, once there is room for it. */
    interface Opener {
        OutputStream open() throws IOException;
    }

    private final List<Resource> resources;
    private final Map<Resource, Description> chips = new HashMap<>();
    private final Duration lifetime;
    private final Semaphore room = new Semaphore(MAX_STREAMS);
    private final List<Semaphore> bells = new CopyOnWriteArrayList<>();

    EventStreams(ResourceTree tree, List<SensorView> sensors, Duration lifetime) {
        this.lifetime = lifetime;
        this.resources = tree.resources().stream()
                .filter(resource -> resource.publisher().isPresent() && !resource.has(Resource.Trait.PRIVILEGED))
                .toList();
        sensors.forEach(sensor -> sensor.readings().forEach(reading -> chips.put(reading, sensor.description())));
        resources.forEach(
                resource -> resource.publisher().orElseThrow().listen(news -> bells.forEach(Semaphore::release)));
    }

    int streams() {
        return bells.size();
    }

    /**
     * Sends the outline, every resource, and then each change.
     *
     * @param progress runs whenever all news has been sent
     */
    void serve(Opener opener, byte[] outline, Runnable progress) throws IOException, InterruptedException {
        if (!room.tryAcquire()) {
            throw new Refusal(Refusal.Reason.UNAVAILABLE, MAX_STREAMS + " pages are open already; close one");
        }
        Semaphore bell = new Semaphore(0);
        bells.add(bell);
        try {
            OutputStream out = opener.open();
            send(out, "outline", outline);
            Map<Resource, Outcome<Snapshot>> sent = new HashMap<>();
            long end = System.nanoTime() + lifetime.toNanos();
            do {
                bell.drainPermits();
                for (Resource resource : resources) {
                    Outcome<Snapshot> latest = resource.read(List.of());
                    if (!latest.equals(sent.put(resource, latest))) {
                        send(out, "state", JsonObjectWriter.object(json -> state(json, resource, latest)));
                    }
                }
                out.flush();
                progress.run();
                Thread.sleep(SPACING.toMillis());
                if (!bell.tryAcquire(HEARTBEAT.toMillis(), TimeUnit.MILLISECONDS)) {
                    send(out, "alive", NOTHING);
                }
            } while (end - System.nanoTime() > 0);
            send(out, "again", NOTHING);
            // Only a whole answer is closed; the JDK's server ends the connection of one that throws.
            out.close();
        } finally {
            bells.remove(bell);
            room.release();
        }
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
