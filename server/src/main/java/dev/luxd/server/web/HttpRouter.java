package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Refusal;
import dev.luxd.server.Refusal.Reason;
import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.SensorView;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.text.ThrottledLog;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/** Answers every request: it is admitted, routed, and then read or written. */
final class HttpRouter {
    /** The version may be left out, as the first release's page did. */
    private static final Pattern API = Pattern.compile("/api(?:/v1)?(?:/(.*))?");

    private final ThrottledLog faults = new ThrottledLog(LoggerFactory.getLogger("web"), Timebase.SYSTEM);
    private final Configuration config;
    private final ResourceTree tree;
    private final ServerCounters counters;
    private final HttpWorkerPool workers;
    private final HttpAdmission admission;
    private final WritePolicy writePolicy;
    private final List<SensorView> sensors;
    private final EventStreams streams;
    private final ResourceApi api;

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
        this.api = new ResourceApi(tree, writePolicy, config.limits().bodySize());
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
        Matcher apiPath = API.matcher(path);
        if (apiPath.matches()) {
            api.answer(call, Objects.requireNonNullElse(apiPath.group(1), ""));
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
