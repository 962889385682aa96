package dev.luxd.server.resource;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.format.BodyEncoder;
import dev.luxd.server.format.BodyEntry;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.format.Document;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The content of a resource at one moment. It is encoded when a format is first asked for, and only once. */
public final class Snapshot {
    private final Optional<Document> document;
    private final Optional<Duration> period;
    private final long made = System.nanoTime();
    private volatile List<EncodedBody> bodies;

    private Snapshot(Optional<Document> document, Optional<Duration> period, List<EncodedBody> bodies) {
        this.document = document;
        this.period = period;
        this.bodies = bodies;
    }

    /** Values that stay until something changes them. */
    public static Snapshot of(Document document) {
        return new Snapshot(Optional.of(document), Optional.empty(), List.of());
    }

    /** Values that will be replaced after this long. */
    public static Snapshot of(Document document, Duration period) {
        return new Snapshot(Optional.of(document), Optional.of(period), List.of());
    }

    /** Content that has one format, and no fields. */
    static Snapshot raw(int format, String text, Optional<Duration> period) {
        return new Snapshot(Optional.empty(), period, List.of(new EncodedBody(format, text.getBytes(UTF_8))));
    }

    public Optional<Document> document() {
        return document;
    }

    /** How long until the next snapshot, if they come regularly. */
    public Optional<Duration> period() {
        return period;
    }

    /** What is left of the period now, which is negative if the next snapshot is late. */
    public Optional<Duration> remaining() {
        return period.map(whole -> whole.minusNanos(System.nanoTime() - made));
    }

    /** Some of its fields as text: {@code interval=2 auto=true}. */
    public EncodedBody pairs(Collection<Field> fields) {
        String text = document.orElseThrow().values().only(fields).entries().entrySet().stream()
                .map(entry -> entry.getKey().name() + "=" + entry.getValue())
                .collect(Collectors.joining(" "));
        return new EncodedBody(ContentFormat.TEXT.number(), text.getBytes(UTF_8));
    }

    public Optional<Value> primary() {
        return document.flatMap(Document::primaryValue);
    }

    /** Only the fields that a FETCH names. */
    public Snapshot select(List<BodyEntry> wanted) {
        return new Snapshot(document.map(all -> all.select(wanted)), period, List.of());
    }

    /** The content in one of its resource's formats. */
    public EncodedBody body(int format) {
        EncodedBody known = find(format);
        return known != null ? known : encode(format);
    }

    private synchronized EncodedBody encode(int format) {
        EncodedBody body = find(format);
        if (body == null) {
            body = new EncodedBody(
                    format,
                    BodyEncoder.encode(
                            document.orElseThrow(), ContentFormat.of(format).orElseThrow()));
            bodies = Stream.concat(bodies.stream(), Stream.of(body)).toList();
        }
        return body;
    }

    private @Nullable EncodedBody find(int format) {
        for (EncodedBody body : bodies) {
            if (body.format() == format) {
                return body;
            }
        }
        return null;
    }
}
