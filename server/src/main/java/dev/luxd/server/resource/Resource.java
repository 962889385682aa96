package dev.luxd.server.resource;

import dev.luxd.linkformat.Link;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.BodyEntry;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.sampling.Outcome;
import dev.luxd.server.settings.SettingsSchema;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One path: how it is advertised, where its content comes from, and how it is changed. */
public final class Resource {
    /** The Content-Format of link format. */
    public static final int LINK_FORMAT = 40;

    /** Optional abilities and restrictions of a resource. */
    public enum Trait {
        FETCH,
        PATCH,
        /** Its plain text is CSV. */
        CSV,
        /** Only a client that may write may read it. */
        PRIVILEGED
    }

    /** How a resource is changed. {@code apply} checks the precondition and makes the change as one atomic step. */
    record Writer(
            SettingsSchema schema, String baseName, BiFunction<Values, Runnable, CompletableFuture<Snapshot>> apply) {}

    private final Link link;
    private final List<Integer> formats;
    private final boolean observable;
    private final Function<List<String>, Outcome<Snapshot>> content;
    private final Optional<SnapshotPublisher> publisher;
    private final Optional<Field> primary;
    private final Optional<Writer> writer;
    private final Optional<Executor> readExecutor;
    private final Optional<Supplier<CompletableFuture<Snapshot>>> measurement;
    private final Set<Trait> traits;

    private Resource(
            Link link,
            Function<List<String>, Outcome<Snapshot>> content,
            Optional<SnapshotPublisher> publisher,
            Optional<Field> primary,
            Optional<Writer> writer,
            Optional<Executor> readExecutor,
            Optional<Supplier<CompletableFuture<Snapshot>>> measurement,
            Trait... traits) {
        this.link = link;
        this.formats = link.contentFormats();
        this.observable = link.observable();
        this.content = content;
        this.publisher = publisher;
        this.primary = primary;
        this.writer = writer;
        this.readExecutor = readExecutor;
        this.measurement = measurement;
        this.traits = Set.of(traits);
    }

    /** A resource whose content is made when it is asked for, from the query. */
    static Resource computed(Link link, Function<List<String>, Snapshot> content, Trait... traits) {
        return new Resource(
                link,
                query -> new Outcome.Ready<>(content.apply(query)),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                traits);
    }

    /**
     * A resource whose content is slow to compute from the query, and so is computed on an executor.
     *
     * @param link must not say that the resource is observable
     * @param executor must have a bounded queue; a read that it rejects is refused as unavailable
     */
    static Resource asynchronous(
            Link link, Executor executor, Function<List<String>, Snapshot> content, Trait... traits) {
        return new Resource(
                link,
                query -> new Outcome.Ready<>(content.apply(query)),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.of(executor),
                Optional.empty(),
                traits);
    }

    static Resource published(Link link, SnapshotPublisher publisher, Field primary, Trait... traits) {
        return new Resource(
                link,
                query -> publisher.latest(),
                Optional.of(publisher),
                Optional.of(primary),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                traits);
    }

    static Resource writable(Link link, SnapshotPublisher publisher, Writer writer, Trait... traits) {
        Field primary = writer.schema().fields().get(0);
        return new Resource(
                link,
                query -> publisher.latest(),
                Optional.of(publisher),
                Optional.of(primary),
                Optional.of(writer),
                Optional.empty(),
                Optional.empty(),
                traits);
    }

    /** This resource, with a POST that starts a measurement and is answered with its result. */
    Resource measuredOnRequest(Supplier<CompletableFuture<Snapshot>> start) {
        return new Resource(
                link,
                content,
                publisher,
                primary,
                writer,
                readExecutor,
                Optional.of(start),
                traits.toArray(Trait[]::new));
    }

    /** A link to a resource of fields, which has all five formats. */
    static Link link(String path, String type, String iface, String title) {
        return link(
                path,
                type,
                iface,
                title,
                Stream.of(ContentFormat.values()).map(ContentFormat::number).toList());
    }

    static Link link(String path, String type, String iface, String title, List<Integer> formats) {
        return Link.to(path)
                .with("rt", "luxd." + type)
                .with("if", iface)
                .with("ct", formats.stream().map(String::valueOf).collect(Collectors.joining(" ")))
                .with("title", title);
    }

    public String path() {
        return link.target();
    }

    public Link link() {
        return link;
    }

    /** Its Content-Formats, the default first. */
    public List<Integer> formats() {
        return formats;
    }

    public boolean observable() {
        return observable;
    }

    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    /** Present if the content changes by itself; only then can it be pending or failed. */
    public Optional<SnapshotPublisher> publisher() {
        return publisher;
    }

    /** The field that conditions are about. */
    public Optional<Field> primary() {
        return primary;
    }

    /** The settings that a PUT takes; empty if it takes none. */
    public Optional<SettingsSchema> schema() {
        return writer.map(Writer::schema);
    }

    /** Whether it must be read with {@link #readAsync} or {@link #awaitRead}, and not with {@link #read}. */
    public boolean isAsynchronous() {
        return readExecutor.isPresent();
    }

    /** The current content of a resource that is not asynchronous. It never waits, and never touches a bus. */
    public Outcome<Snapshot> read(List<String> query) {
        if (isAsynchronous()) {
            throw new IllegalStateException(path() + " must be read asynchronously");
        }
        return content.apply(query);
    }

    /**
     * Starts to compute the content of an asynchronous resource.
     *
     * @param finish runs on the resource's executor too, for further slow work such as encoding
     * @throws Refusal if the executor is full
     */
    public <T> CompletableFuture<T> readAsync(List<String> query, Function<Snapshot, T> finish) {
        try {
            return CompletableFuture.supplyAsync(
                    () -> finish.apply(content.apply(query).known().orElseThrow()), readExecutor.orElseThrow());
        } catch (RejectedExecutionException full) {
            throw new Refusal(Refusal.Reason.UNAVAILABLE, "too many reads of " + path() + " at once; try again");
        }
    }

    /**
     * Reads any resource from a thread that may block. Only an asynchronous resource makes it wait.
     *
     * @throws Refusal if the query is wrong, the executor is full or the time runs out
     */
    public Outcome<Snapshot> awaitRead(List<String> query, Duration timeout) throws InterruptedException {
        if (!isAsynchronous()) {
            return read(query);
        }
        CompletableFuture<Snapshot> result = readAsync(query, Function.identity());
        try {
            return new Outcome.Ready<>(result.get(timeout.toNanos(), TimeUnit.NANOSECONDS));
        } catch (ExecutionException e) {
            throw Refusal.unwrap(e);
        } catch (TimeoutException e) {
            throw new Refusal(Refusal.Reason.UNAVAILABLE, "reading " + path() + " took too long; try again");
        } finally {
            // Work that has not started yet is skipped.
            result.cancel(false);
        }
    }

    /**
     * The values that these entries would set.
     *
     * @throws Refusal if an entry is wrong
     */
    public Values check(List<BodyEntry> entries) {
        Writer target = writer.orElseThrow();
        return target.schema().fill(entries, target.baseName());
    }

    /**
     * Sets checked values, all or none.
     *
     * @param ifMatch as for {@link #checkMatch}, at the moment of the change
     * @return the applied values, or a {@link Refusal}
     */
    public CompletableFuture<Snapshot> write(Values request, List<byte[]> ifMatch) {
        return writer.orElseThrow().apply().apply(request, () -> checkMatch(ifMatch));
    }

    /** Whether it takes a POST, which is {@link #measure}. */
    public boolean measuresOnRequest() {
        return measurement.isPresent();
    }

    /** Throws a {@link Refusal} if a POST has parameters, which would be ignored, or a failed If-Match. */
    public void checkMeasureRequest(byte[] body, List<byte[]> ifMatch) {
        // Some HTTP clients cannot send a POST without a JSON body.
        if (!new String(body, StandardCharsets.UTF_8).matches("\\s*(\\{\\s*}\\s*)?")) {
            throw Refusal.bad("a POST here measures now, and takes no body");
        }
        checkMatch(ifMatch);
    }

    /** A result that began after this call, or a {@link Refusal}, within half a minute. */
    public CompletableFuture<Snapshot> measure() {
        return measurement.orElseThrow().get();
    }

    /** Throws a {@link Refusal} if there are entity tags and none is current. An empty tag matches anything. */
    private void checkMatch(List<byte[]> tags) {
        checkMatch(tags, read(List.of()).known());
    }

    /** Throws a {@link Refusal} if there are entity tags and none is that of this content, in any format. */
    public void checkMatch(List<byte[]> tags, Optional<Snapshot> current) {
        if (!tags.isEmpty() && tags.stream().noneMatch(tag -> matches(tag, current))) {
            throw new Refusal(Refusal.Reason.PRECONDITION_FAILED, "it has changed since that ETag; GET it again");
        }
    }

    private boolean matches(byte[] tag, Optional<Snapshot> current) {
        return tag.length == 0
                || current.stream()
                        .anyMatch(now -> formats.stream()
                                .anyMatch(
                                        format -> Arrays.equals(now.body(format).tag(), tag)));
    }
}
