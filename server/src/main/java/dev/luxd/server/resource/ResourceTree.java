package dev.luxd.server.resource;

import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFilter;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import dev.luxd.server.Version;
import dev.luxd.server.format.Document;
import dev.luxd.server.history.HistoryService;
import dev.luxd.server.sampling.Sampler;
import dev.luxd.server.simulation.SimulatedScene;
import dev.luxd.server.text.Messages;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** All resources of one server, in a stable order. */
public final class ResourceTree {
    public static final String DISCOVERY = "/.well-known/core";

    private final String name;
    private final ServerCounters counters;
    private final List<Resource> resources = new ArrayList<>();
    private final Map<List<String>, Resource> bySegments = new HashMap<>();
    private final List<SensorView> sensors;
    private final List<Link> links;

    public ResourceTree(
            String name,
            List<Sampler> samplers,
            Optional<SimulatedScene> scene,
            Optional<HistoryService> history,
            ServerCounters counters) {
        this.name = name;
        this.counters = counters;
        this.sensors = samplers.stream()
                .map(sampler -> SensorResources.of(name, sampler, history))
                .toList();
        resources.add(linkList(
                Resource.link("/sensors", "sensors", "core.ll", "Sensors", List.of(Resource.LINK_FORMAT)),
                sensors.stream().map(sensor -> sensor.root().link()).toList()));
        sensors.forEach(sensor -> resources.addAll(sensor.resources()));
        resources.add(Resource.computed(Resource.link("/status", "status", "core.rp", "Server"), query -> status()));
        scene.ifPresent(light -> resources.add(SimulationResource.of(name, light, samplers)));
        this.links = resources.stream().map(Resource::link).toList();
        resources.add(linkList(Link.to(DISCOVERY).with("ct", "" + Resource.LINK_FORMAT), links));
        resources.forEach(
                resource -> bySegments.put(List.of(resource.path().substring(1).split("/")), resource));
    }

    public List<Resource> resources() {
        return Collections.unmodifiableList(resources);
    }

    public List<SensorView> sensors() {
        return sensors;
    }

    /** What discovery lists. */
    public List<Link> links() {
        return links;
    }

    /**
     * The resource at a path.
     *
     * @throws Refusal if there is none
     */
    public Resource find(List<String> segments) {
        return find(segments, DISCOVERY);
    }

    /** The same, for a protocol that lists the resources at another path. The refusal names that one. */
    public Resource find(List<String> segments, String listPath) {
        Resource found = bySegments.get(segments);
        if (found == null) {
            String path = "/" + String.join("/", segments);
            String advice = Messages.nearest(
                            path, resources.stream().map(Resource::path).toList())
                    .map(nearest -> "did you mean " + nearest + "?")
                    .orElse("see " + listPath);
            throw new Refusal(Refusal.Reason.NOT_FOUND, "no such resource; " + advice);
        }
        return found;
    }

    private static Resource linkList(Link link, List<Link> links) {
        Function<List<Link>, Snapshot> snapshot = some -> Snapshot.raw(LinkFormat.encode(some), Optional.empty());
        Snapshot all = snapshot.apply(links);
        return Resource.computed(
                link,
                query -> query.isEmpty()
                        ? all
                        : snapshot.apply(
                                links.stream().filter(LinkFilter.of(query)).toList()));
    }

    private Snapshot status() {
        Field version = new Field("version", Unit.NONE);
        Values values = Values.NONE
                .with(version, Version.NUMBER)
                .with(new Field("uptime", Unit.SECOND), (double)
                        counters.uptime().toSeconds())
                .with(new Field("observers", Unit.COUNT), counters.observers().get());
        for (ServerCounters.Event event : ServerCounters.Event.values()) {
            values = values.with(
                    new Field(event.name().toLowerCase(Locale.ROOT), Unit.COUNT), (double) counters.total(event));
        }
        values = values.with(counters.partStatus());
        return Snapshot.of(new Document(name + "/", Optional.of(Instant.now()), version, values), Duration.ZERO);
    }
}
