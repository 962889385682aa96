package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import dev.luxd.server.Refusal.Reason;
import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.format.BodyDecoder;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.SensorView;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.text.ThrottledLog;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.slf4j.LoggerFactory;

/** Answers every request: it is admitted, routed, and then read or written. */
final class HttpRouter {
    private static final String API = "/api/";

    private final ThrottledLog faults = new ThrottledLog(LoggerFactory.getLogger("web"), Timebase.SYSTEM);
    private final Configuration config;
    private final ResourceTree tree;
    private final ServerCounters counters;
    private final HttpWorkerPool workers;
    private final HttpAdmission admission;
    private final WritePolicy writePolicy;
    private final List<SensorView> sensors;
    private final EventStreams streams;

    HttpRouter(
            Configuration config,
            ResourceTree tree,
            ServerCounters counters,
            WritePolicy writePolicy,
            HttpWorkerPool workers) {
        this.config = config;
        this.tree = tree;
        this.counters = counters;
        this.workers = workers;
        this.admission = new HttpAdmission(config);
        this.writePolicy = writePolicy;
        this.sensors = tree.sensors();
        this.streams = new EventStreams(tree, EventStreams.LIFETIME);
    }

    void answer(HttpCall call) throws IOException {
        try {
            admission.admit(call.source());
            // Every browser sends a Host; health checks that speak HTTP/1.0 may not.
            String host = call.header("Host").orElse("localhost");
            admission.checkHost(host);
            call.header("Origin").ifPresent(origin -> admission.checkOrigin(origin, host));
            route(call);
        } catch (Refusal refusal) {
            call.refuse(refusal);
        } catch (InterruptedException e) {
            throw new InterruptedIOException("out of time, or stopping");
        } catch (RuntimeException bug) {
            faults.warn("internal error; please report it", bug);
            call.refuse(new Refusal(Reason.INTERNAL_ERROR, "internal error; see the server's log"));
        }
    }

    private void route(HttpCall call) throws IOException, InterruptedException {
        String path = call.path();
        if (path.startsWith(API)) {
            call.allow("PUT");
            write(call, tree.find(List.of(path.substring(API.length()).split("/"))));
        } else if (path.equals("/events")) {
            call.allow("GET");
            byte[] outline = PageOutline.of(config.name(), tree, readOnly(call));
            streams.serve(() -> call.stream("text/event-stream"), outline, workers::progress);
        } else {
            call.allow("GET", "HEAD");
            switch (path) {
                case "/metrics" ->
                    call.send(
                            200,
                            PrometheusMetrics.TYPE,
                            PrometheusMetrics.scrape(sensors, counters, streams.streams()));
                case "/healthz" -> health(call);
                default -> StaticFiles.send(call);
            }
        }
    }

    /** Why this browser may not write, if it may not. */
    private Optional<String> readOnly(HttpCall call) {
        try {
            writePolicy.authorize(call.requester());
            return Optional.empty();
        } catch (Refusal refusal) {
            return Optional.of(refusal.getMessage());
        }
    }

    private void write(HttpCall call, Resource resource) throws IOException, InterruptedException {
        writePolicy.authorize(call.requester());
        if (resource.schema().isEmpty()) {
            throw new Refusal(Reason.NOT_FOUND, resource.path() + " is not a setting");
        }
        if (!call.header("Content-Type").orElse("").startsWith(HttpCall.JSON)) {
            throw new Refusal(Reason.UNSUPPORTED_FORMAT, "Content-Type must be " + HttpCall.JSON);
        }
        Values request =
                resource.check(BodyDecoder.values(call.body(config.limits().bodySize()), ContentFormat.JSON));
        writePolicy.charge(call.requester());
        try {
            Snapshot applied = resource.write(request, List.of()).get();
            call.send(
                    200,
                    HttpCall.JSON,
                    applied.body(ContentFormat.JSON.number()).bytes());
        } catch (ExecutionException e) {
            throw Refusal.unwrap(e);
        }
    }

    /** One working sensor is enough: a restart for the sake of a failed one would interrupt the others. */
    private void health(HttpCall call) throws IOException {
        boolean working = false;
        StringBuilder lines = new StringBuilder();
        for (SensorView sensor : sensors) {
            Optional<String> status = sensor.status();
            working |= status.equals(Optional.of(SensorView.OK));
            lines.append(sensor.config().id() + " " + status.orElse("starting") + "\n");
        }
        call.send(working ? 200 : 503, HttpCall.TEXT, lines.toString().getBytes(UTF_8));
    }
}
