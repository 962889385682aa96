package dev.luxd.server.web;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.Site;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.sampling.SensorPlan;
import java.util.List;
import java.util.Optional;

/**
 * One sensor's part of the site.
 *
 * @param root {@code /sensors/ID}
 * @param readings what it measures and can be observed
 */
record SensorView(SensorPlan plan, Resource root, List<Resource> readings) {
    static final String OK = "ok";

    static SensorView of(SensorPlan plan, Site site) {
        Resource root = site.find(List.of("sensors", plan.id()));
        return new SensorView(
                plan,
                root,
                site.resources().stream()
                        .filter(resource -> resource.path().startsWith(root.path() + "/")
                                && resource.observable()
                                && resource.form().isEmpty())
                        .toList());
    }

    String chip() {
        return plan.controls().chip().name();
    }

    Description description() {
        return plan.controls().chip().description();
    }

    /** {@code ok} or {@code failed}; empty until it has become either. */
    Optional<String> status() {
        return root.read(List.of()).known().flatMap(Snapshot::primary).map(Value::toString);
    }
}
