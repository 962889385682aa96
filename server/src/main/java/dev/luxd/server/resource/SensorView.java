package dev.luxd.server.resource;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.config.SensorConfig;
import java.util.List;
import java.util.Optional;

/**
 * One sensor's part of the site.
 *
 * @param root {@code /sensors/ID}
 * @param readings what it measures and can be observed
 */
public record SensorView(SensorConfig plan, Resource root, List<Resource> readings) {
    public static final String OK = "ok";

    public static SensorView of(SensorConfig plan, ResourceTree tree) {
        Resource root = tree.find(List.of("sensors", plan.id()));
        return new SensorView(
                plan,
                root,
                tree.resources().stream()
                        .filter(resource -> resource.path().startsWith(root.path() + "/")
                                && resource.observable()
                                && resource.schema().isEmpty())
                        .toList());
    }

    public String chip() {
        return plan.controls().chip().name();
    }

    public Description description() {
        return plan.controls().chip().description();
    }

    /** {@code ok} or {@code failed}; empty until it has become either. */
    public Optional<String> status() {
        return root.read(List.of()).known().flatMap(Snapshot::primary).map(Value::toString);
    }
}
