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
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The content of a resource at one moment. It is encoded when a format is first asked for, and only once. */
public final class Snapshot {
    private final Optional<Document> document;
    private final Optional<Duration> period;
    private final long made = System.nanoTime();
    private final IntFunction<byte[]> encoder;
    private volatile List<EncodedBody> bodies = List.of();

    private Snapshot(Optional<Document> document, Optional<Duration> period, IntFunction<byte[]> encoder) {
        this.document = document;
        this.period = period;
        this.encoder = encoder;
    }

    /** Values that stay until something changes them. */
    public static Snapshot of(Document document) {
        return of(document, Optional.empty());
    }

    /** Values that will be replaced after this long. */
    public static Snapshot of(Document document, Duration period) {
        return of(document, Optional.of(period));
    }

    private static Snapshot of(Document document, Optional<Duration> period) {
        return new Snapshot(
                Optional.of(document),
                period,
                format -> BodyEncoder.encode(document, ContentFormat.of(format).orElseThrow()));
    }

    /** Content that has no fields, and is encoded by this function of the Content-Format. */
    static Snapshot encodedBy(IntFunction<byte[]> encoder, Optional<Duration> period) {
        return new Snapshot(Optional.empty(), period, encoder);
    }

    /** Content that has one format, and no fields. */
    static Snapshot raw(String text, Optional<Duration> period) {
        return encodedBy(format -> text.getBytes(UTF_8), period);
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
        return of(document.orElseThrow().select(wanted), period);
    }

    /** The content in one of its resource's formats. */
    public EncodedBody body(int format) {
        EncodedBody known = find(format);
        return known != null ? known : encode(format);
    }

    private synchronized EncodedBody encode(int format) {
        EncodedBody body = find(format);
        if (body == null) {
            body = new EncodedBody(format, encoder.apply(format));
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
