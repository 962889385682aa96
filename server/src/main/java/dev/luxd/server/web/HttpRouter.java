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
    /** The version may be left out, so that programs written against the first release keep working. */
    private static final Pattern API = Pattern.compile("/api(?:/v1)?(?:/(.*))?");

    private final ThrottledLog faults = new ThrottledLog(LoggerFactory.getLogger("web"), Timebase.SYSTEM);
    private final Configuration config;
    private final ResourceTree tree;
    private final ServerCounters counters;
    private final HttpWorkerPool workers;
    private final HttpAdmission admission;
    private final WebAccess access;
    private final boolean requiresTls;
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
        Configuration.Web web = config.web().orElseThrow();
        this.access = new WebAccess(writePolicy, web.password().map(hash -> new PasswordLogin(hash, workers)));
        this.requiresTls = web.key().isPresent();
        this.api = new ResourceApi(tree, access, config.limits().bodySize(), workers::progress);
        this.sensors = tree.sensors();
        this.streams = new EventStreams(tree, EventStreams.LIFETIME);
    }

    void stopListening() {
        streams.stopListening();
    }

    void answer(HttpCall call) throws IOException {
        try {
            admission.admit(call.source());
            admission.checkHost(call.host());
            call.header("Origin").ifPresent(origin -> admission.checkOrigin(origin, call.host()));
            route(call);
        } catch (Refusal refusal) {
            call.refuse(refusal);
        } catch (InterruptedException e) {
            throw new InterruptedIOException("out of time, or stopping");
        } catch (RuntimeException bug) {
            faults.bug(bug);
            call.refuse(new Refusal(Reason.INTERNAL_ERROR, "internal error; see the server's log"));
        }
    }

    private void route(HttpCall call) throws IOException, InterruptedException {
        String path = call.path();
        Matcher apiPath = API.matcher(path);
        boolean lacksTls = requiresTls && !call.isEncrypted();
        // A container's health check cannot speak TLS.
        if (lacksTls && !path.equals("/healthz")) {
            redirectToHttps(call);
        } else if (apiPath.matches()) {
            api.answer(call, Objects.requireNonNullElse(apiPath.group(1), ""));
        } else if (path.equals("/login")) {
            call.allow("POST");
            access.login().logIn(call);
        } else if (path.equals("/logout")) {
            call.allow("POST");
            access.login().logOut(call);
        } else if (path.equals("/events")) {
            call.allow("GET");
            byte[] outline = PageOutline.of(config.name(), tree, access.rightsOfPage(call));
            streams.serve(call.source(), () -> call.stream("text/event-stream"), outline, workers::progress);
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

    /** Only reads are redirected. A script would follow silently, and go on sending its password in the clear first. */
    private static void redirectToHttps(HttpCall call) throws IOException {
        String origin = "https://" + call.host();
        String advice = "this port serves HTTPS; use " + origin;
        boolean isRead = List.of("GET", "HEAD").contains(call.method());
        boolean isReadWithoutPassword = isRead && call.header("Authorization").isEmpty();
        boolean fitsInAHeader = call.target().matches("/\\p{Graph}*");
        if (!isReadWithoutPassword || !fitsInAHeader) {
            throw Refusal.bad(advice);
        }
        call.setHeader("Location", origin + call.target());
        call.send(307, HttpCall.TEXT, (advice + "\n").getBytes(UTF_8));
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
