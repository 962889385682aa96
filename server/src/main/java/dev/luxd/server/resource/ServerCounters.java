package dev.luxd.server.resource;

import dev.luxd.sensors.chip.Values;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What the server has done since it started. */
public final class ServerCounters {
    /** Something that is counted. */
    public enum Event {
        /** CoAP requests, over UDP, DTLS and TCP. */
        REQUESTS,
        /** Requests that were answered with an error. */
        REFUSALS,
        NOTIFICATIONS,
        HANDSHAKES,
        FAILED_HANDSHAKES
    }

    private final Map<Event, LongAdder> counts = new EnumMap<>(Event.class);
    private final AtomicInteger observers = new AtomicInteger();
    private final List<Supplier<Values>> parts = new CopyOnWriteArrayList<>();
    private final long started = System.nanoTime();

    public ServerCounters() {
        Stream.of(Event.values()).forEach(event -> counts.put(event, new LongAdder()));
    }

    public void count(Event event) {
        Objects.requireNonNull(counts.get(event)).increment();
    }

    public long total(Event event) {
        return Objects.requireNonNull(counts.get(event)).sum();
    }

    /** The observations in progress. */
    public AtomicInteger observers() {
        return observers;
    }

    /**
     * Lets an optional part of the server add fields to {@code /status} and the metrics. There a name that ends in {@code _total} is
     * a counter, and a text is a label named after the field's last word. The supplier must not block.
     */
    public void addPartStatus(Supplier<Values> fields) {
        parts.add(fields);
    }

    public void removePartStatus(Supplier<Values> fields) {
        parts.remove(fields);
    }

    public Values partStatus() {
        return parts.stream().map(Supplier::get).reduce(Values.NONE, Values::with);
    }

    public Duration uptime() {
        return Duration.ofNanos(System.nanoTime() - started);
    }
}
