package dev.luxd.server.web;

import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import dev.luxd.server.Refusal.Reason;
import dev.luxd.server.access.Requester;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.sampling.Outcome;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** {@code /api/v1/PATH}: the resource {@code PATH} over HTTP. */
final class ResourceApi {
    /** Less than a request may take, so that the client is told why it gets nothing. */
    private static final Duration READ_TIMEOUT = Duration.ofSeconds(8);

    private static final Duration PENDING_POLL_PERIOD = Duration.ofMillis(20);

    private final ResourceTree tree;
    private final WebAccess access;
    private final int maxBodySize;
    private final Runnable renewTimeout;

    /** @param renewTimeout gives the calling thread's request its whole time again */
    ResourceApi(ResourceTree tree, WebAccess access, int maxBodySize, Runnable renewTimeout) {
        this.tree = tree;
        this.access = access;
        this.maxBodySize = maxBodySize;
        this.renewTimeout = renewTimeout;
    }

    /** @param path what follows the API's prefix; empty for the list of all resources */
    void answer(HttpCall call, String path) throws IOException, InterruptedException {
        Resource resource = tree.find(
                List.of((path.isEmpty() ? ResourceTree.DISCOVERY.substring(1) : path).split("/")), "/api/v1/");
        call.allow(methods(resource));
        switch (call.method()) {
            case "PUT" -> write(call, resource);
            case "POST" -> measure(call, resource);
            default -> read(call, resource);
        }
    }

    private static String[] methods(Resource resource) {
        if (resource.schema().isPresent()) {
            return new String[] {"GET", "HEAD", "PUT"};
        }
        return resource.measuresOnRequest() ? new String[] {"GET", "HEAD", "POST"} : new String[] {"GET", "HEAD"};
    }

    private void read(HttpCall call, Resource resource) throws IOException, InterruptedException {
        if (resource.has(Resource.Trait.PRIVILEGED)) {
            access.authorize(call);
        }
        boolean wantsCsv = ApiFormats.wantsCsv(call);
        if (wantsCsv && !resource.has(Resource.Trait.CSV)) {
            throw new Refusal(Reason.NOT_ACCEPTABLE, "only a history comes as CSV");
        }
        Snapshot content = awaitContent(resource, ApiFormats.queryWithoutFormat(call));
        if (wantsCsv) {
            call.send(
                    200,
                    ApiFormats.CSV + "; charset=utf-8",
                    content.body(ContentFormat.TEXT.number()).bytes());
        } else if (resource.formats().contains(ContentFormat.JSON.number())) {
            sendJson(call, content);
        } else if (resource.formats().contains(Resource.LINK_FORMAT)) {
            call.send(200, HttpCall.JSON, links(content));
        } else {
            call.send(
                    200,
                    HttpCall.TEXT,
                    content.body(ContentFormat.TEXT.number()).bytes());
        }
    }

    /** Waits for a first measurement, as a CoAP request does. */
    private static Snapshot awaitContent(Resource resource, List<String> query) throws InterruptedException {
        long deadline = System.nanoTime() + READ_TIMEOUT.toNanos();
        Outcome<Snapshot> outcome = resource.awaitRead(query, READ_TIMEOUT);
        while (outcome instanceof Outcome.Pending<Snapshot> && System.nanoTime() - deadline < 0) {
            Thread.sleep(PENDING_POLL_PERIOD.toMillis());
            outcome = resource.read(query);
        }
        String reason = outcome instanceof Outcome.Failed<Snapshot> failure
                ? failure.reason()
                : "no measurement yet; try again";
        return outcome.known().orElseThrow(() -> new Refusal(Reason.UNAVAILABLE, reason));
    }

    private void write(HttpCall call, Resource resource) throws IOException, InterruptedException {
        Requester requester = access.authorize(call);
        Values request = resource.check(ApiFormats.values(call, maxBodySize));
        access.charge(requester);
        try {
            sendJson(call, resource.write(request, List.of()).get());
        } catch (ExecutionException e) {
            throw Refusal.unwrap(e);
        }
    }

    private void measure(HttpCall call, Resource resource) throws IOException, InterruptedException {
        Requester requester = access.authorize(call);
        resource.checkMeasureRequest(call.body(maxBodySize), List.of());
        access.charge(requester);
        sendJson(call, awaitMeasurement(resource.measure()));
    }

    /** A measurement can take longer than other requests may, and has a time limit of its own. */
    private Snapshot awaitMeasurement(CompletableFuture<Snapshot> result) throws InterruptedException {
        while (true) {
            try {
                return result.get(1, TimeUnit.SECONDS);
            } catch (TimeoutException stillMeasuring) {
                renewTimeout.run();
            } catch (ExecutionException e) {
                throw Refusal.unwrap(e);
            }
        }
    }

    private static void sendJson(HttpCall call, Snapshot content) throws IOException {
        call.send(200, HttpCall.JSON, content.body(ContentFormat.JSON.number()).bytes());
    }

    private static byte[] links(Snapshot list) throws IOException {
        List<Link> links = LinkFormat.parseStrict(
                new String(list.body(Resource.LINK_FORMAT).bytes(), StandardCharsets.UTF_8));
        return JsonObjectWriter.object(out -> {
            out.writeArrayFieldStart("resources");
            for (Link link : links) {
                out.writeStartObject();
                out.writeStringField("path", link.target());
                out.writeStringField("type", String.join(" ", link.resourceTypes()));
                out.writeStringField("title", link.title().orElse(""));
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }
}
