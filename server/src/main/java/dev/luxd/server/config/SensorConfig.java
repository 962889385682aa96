package dev.luxd.server.config;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.SensorType;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.light.ColourMatrix;
import dev.luxd.server.settings.LuxCalibration;
import dev.luxd.server.settings.SensorSettings;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One sensor as the configuration describes it.
 *
 * @param id its name in paths
 * @param title its name for people
 * @param matrix replaces the chip's own colour matrix
 * @param configured the values that the configuration gives for its settings
 * @param flickerEvery the time between flicker measurements; empty for none
 * @param lightSource the kind of light that it sees, if the user has said
 */
public record SensorConfig(
        String id,
        Optional<String> title,
        SensorSource source,
        SensorSettings settings,
        Values configured,
        Optional<ColourMatrix> matrix,
        Optional<Duration> flickerEvery,
        Optional<LightSource> lightSource) {

    public SensorType type() {
        return settings.type();
    }

    /** The fields that are computed from each frame. */
    public List<DerivedField> derived() {
        return lightSource.map(LightSource::derivedFields).orElse(List.of());
    }

    public boolean simulated() {
        return source instanceof SensorSource.Simulator;
    }

    /** The fields that a published frame can have beside its gains and exposure: the measured ones, then the derived. */
    public List<Field> readings() {
        List<Field> calibrated =
                settings.schema().fields().contains(LuxCalibration.FACTOR) ? List.of(Field.ILLUMINANCE) : List.of();
        return Stream.of(
                        type().description().readings(),
                        calibrated,
                        derived().stream().map(DerivedField::field).toList())
                .flatMap(List::stream)
                .distinct()
                .toList();
    }

    /** A frame's values, with each derived field that can be computed from them. */
    public Values withDerivedFields(Values frame) {
        Values values = frame;
        for (DerivedField each : derived()) {
            values = values.with(each.field(), each.formula().apply(values));
        }
        return values;
    }
}
