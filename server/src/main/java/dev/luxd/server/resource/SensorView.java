package dev.luxd.server.resource;

import dev.luxd.sensors.chip.Value;
import dev.luxd.server.config.SensorConfig;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One sensor's resources, for the protocols that present sensors and not only paths.
 *
 * @param root {@code /sensors/ID}
 * @param readings the observable resources of what it measures
 * @param resources all of its resources, the root first
 */
public record SensorView(
        SensorConfig config, Resource root, Map<ReadingKind, Resource> readings, List<Resource> resources) {
    /** The status of a sensor that works. */
    public static final String OK = "ok";

    /** {@code ok} or {@code failed}; empty until it has become either. */
    public Optional<String> status() {
        return root.read(List.of()).known().flatMap(Snapshot::primary).map(Value::toString);
    }
}
