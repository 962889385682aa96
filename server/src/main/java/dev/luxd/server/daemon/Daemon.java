package dev.luxd.server.daemon;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Threads;
import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.backend.SensorBackend;
import dev.luxd.server.backend.SensorBackends;
import dev.luxd.server.coap.CoapService;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.Configuration.Bind;
import dev.luxd.server.config.LoadedConfiguration;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.directory.DirectoryRegistration;
import dev.luxd.server.history.HistoryService;
import dev.luxd.server.mqtt.MqttService;
import dev.luxd.server.push.PushService;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.sampling.Sampler;
import dev.luxd.server.simulation.SimulatedScene;
import dev.luxd.server.state.StateFile;
import dev.luxd.server.text.Messages;
import dev.luxd.server.text.ThrottledLog;
import dev.luxd.server.web.WebService;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running server. */
public final class Daemon implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("luxd");
    private static final Duration POWER_DOWN_TIMEOUT = Duration.ofSeconds(3);

    /** The running parts, in the order in which to close them: the last to be started comes first. */
    private final Deque<AutoCloseable> parts = new ArrayDeque<>();

    private final List<Supplier<List<URI>>> listeners = new CopyOnWriteArrayList<>();

    /** By the name of their section. */
    private final Map<String, Reloadable> reloadable = new HashMap<>();

    @FunctionalInterface
    private interface Reloadable {
        void reload(Configuration config) throws IOException;
    }

    private Daemon() {}

    /**
     * Starts everything, or nothing.
     *
     * @param file where the configuration came from, to be watched for changes of its DTLS clients
     */
    public static Daemon start(Configuration config, Optional<Path> file) throws IOException {
        Daemon daemon = new Daemon();
        try {
            daemon.assemble(config, file);
            return daemon;
        } catch (IOException | RuntimeException e) {
            daemon.close();
            throw e;
        }
    }

    /** What is bound now. */
    public List<URI> uris() {
        return listeners.stream().flatMap(uris -> uris.get().stream()).toList();
    }

    /**
     * Starts the part that a section of the configuration describes anew.
     *
     * @return false if that takes a restart of the server
     */
    synchronized boolean reload(String section, Configuration config) throws IOException {
        Reloadable part = reloadable.get(section);
        if (part == null) {
            return false;
        }
        part.reload(config);
        return true;
    }

    private void assemble(Configuration config, Optional<Path> file) throws IOException {
        StateFile state = closeLater(StateFile.open(config.stateDir()));
        Optional<SimulatedScene> scene =
                config.simulation().map(light -> new SimulatedScene(light.values(), light.recording()));
        List<Sampler> samplers = new ArrayList<>();
        for (SensorConfig sensor : config.sensors()) {
            SensorBackend backend =
                    SensorBackends.of(sensor, () -> scene.orElseThrow().get(), Timebase.SYSTEM);
            samplers.add(new Sampler(sensor, backend, state.restore(sensor), state.storeFor(sensor)));
        }
        ServerCounters counters = new ServerCounters();
        Optional<HistoryService> history = config.history().map(unused -> new HistoryService(config, samplers));
        ResourceTree tree = new ResourceTree(config.name(), samplers, scene, history, counters);
        WritePolicy writePolicy =
                new WritePolicy(config.coap().write(), config.limits().writesPerMinute(), Timebase.SYSTEM);

        CoapService coap = closeLater(new CoapService(config, tree, counters, writePolicy));
        coap.start();
        listeners.add(coap::uris);
        startWeb(config, tree, counters, writePolicy);

        // The sensors start last, so that a second server fails before it resets the chips that the first is using.
        state.claim();
        counters.addPartStatus(state::status);
        PushService push = config.push().isPresent() ? new PushService(config, history.orElseThrow()) : null;
        history.ifPresent(service -> {
            counters.addPartStatus(service::status);
            closeLater(service).start();
        });
        if (push != null) {
            counters.addPartStatus(push::status);
            closeLater(push);
            push.start();
        }
        startSamplers(samplers);
        startMqtt(config, tree, counters, writePolicy);
        every("watchdog", Duration.ofSeconds(1), () -> samplers.forEach(Sampler::checkHealth));
        if (!(config.coap().bind() instanceof Bind.Loopback)) {
            every("network", Duration.ofSeconds(2), coap::followNetwork);
        }
        startReloadable("directory", config, (now, onStop) -> {
            if (now.directory().isPresent()) {
                onStop.accept(DirectoryRegistration.start(now, tree.links(), coap::uris)::close);
            }
        });
        if (file.isPresent() && config.dtls().isPresent()) {
            DtlsClientReloader dtlsClients =
                    new DtlsClientReloader(file.get(), config.dtls().get().clients(), coap::trust);
            reloadable.put(LoadedConfiguration.DTLS_CLIENTS, unused -> dtlsClients.reload());
            every("clients", Duration.ofSeconds(1), dtlsClients);
        }
    }

    private void startWeb(Configuration first, ResourceTree tree, ServerCounters counters, WritePolicy writePolicy)
            throws IOException {
        startReloadable("web", first, (config, onStop) -> {
            if (config.web().isPresent()) {
                WebService web = new WebService(config, tree, counters, writePolicy);
                onStop.accept(web::close);
                web.start();
                Supplier<List<URI>> uris = web::uris;
                listeners.add(uris);
                onStop.accept(() -> listeners.remove(uris));
            }
        });
    }

    private void startMqtt(Configuration first, ResourceTree tree, ServerCounters counters, WritePolicy writePolicy)
            throws IOException {
        startReloadable("mqtt", first, (config, onStop) -> {
            if (config.mqtt().isPresent()) {
                MqttService mqtt = new MqttService(config, tree, writePolicy);
                onStop.accept(mqtt::close);
                Supplier<Values> status = mqtt::status;
                counters.addPartStatus(status);
                onStop.accept(() -> counters.removePartStatus(status));
                mqtt.start();
            }
        });
    }

    /** The section must be one that {@link Configuration#withReloadableFrom} takes over. */
    private void startReloadable(String section, Configuration config, ReloadablePart.Starter starter)
            throws IOException {
        ReloadablePart part = closeLater(new ReloadablePart(starter));
        reloadable.put(section, part::start);
        part.start(config);
    }

    private void startSamplers(List<Sampler> samplers) {
        List<Thread> threads = samplers.stream()
                .map(sampler -> Threads.named("sensor-" + sampler.config().id()).newThread(sampler))
                .toList();
        threads.forEach(Thread::start);
        parts.push(() -> {
            samplers.forEach(Sampler::stop);
            long end = System.nanoTime() + POWER_DOWN_TIMEOUT.toNanos();
            for (Thread thread : threads) {
                if (!Threads.join(thread, Duration.ofNanos(end - System.nanoTime()))) {
                    LOG.warn("{} hangs, and was not powered down", thread.getName());
                }
            }
        });
    }

    /** Each task has its own thread, so that one that waits for a disk cannot delay the watchdog. */
    private void every(String name, Duration period, Runnable task) {
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(Threads.named(name));
        ThrottledLog faults = new ThrottledLog(LOG, Timebase.SYSTEM);
        Future<?> unused = timer.scheduleWithFixedDelay(
                () -> {
                    try {
                        task.run();
                    } catch (RuntimeException e) {
                        faults.bug(e);
                    }
                },
                period.toNanos(),
                period.toNanos(),
                TimeUnit.NANOSECONDS);
        parts.push(() -> {
            timer.shutdown();
            timer.awaitTermination(1, TimeUnit.SECONDS);
        });
    }

    private <T extends AutoCloseable> T closeLater(T part) {
        parts.push(part);
        return part;
    }

    /** Powers the chips down and releases the ports. */
    @Override
    public synchronized void close() {
        reloadable.clear();
        while (!parts.isEmpty()) {
            try {
                parts.pop().close();
            } catch (Exception e) {
                LOG.warn("could not stop cleanly: {}", Messages.why(e));
            }
        }
    }
}
