package dev.luxd.server.config;

import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Description.Feature;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Recording;
import dev.luxd.sensors.light.ColourMatrix;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.server.format.BodyEntry;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsSchema;
import dev.luxd.server.simulation.SimulatedScene;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** The {@code sensors} and {@code simulation} sections. */
final class SensorsSection {
    static final Duration FLICKER_EVERY = Duration.ofSeconds(10);
    private static final int MAX_SENSORS = 32;

    private final SimulatedScene stage;
    private final Map<String, SensorConfig> plans = new LinkedHashMap<>();
    /** Which sensor has each address, pin or stream. */
    private final Map<String, String> taken = new HashMap<>();

    SensorsSection(ConfigNode root) {
        ConfigNode simulation = root.section("simulation");
        stage = stage(simulation);
        ConfigNode sensors = root.required("sensors");
        if (sensors.members().isEmpty() || sensors.members().size() > MAX_SENSORS) {
            throw sensors.error("list 1 to " + MAX_SENSORS + " sensors, such as 'desk: {chip: vd6283, bus: 1}'");
        }
        for (ConfigNode sensor : sensors.members()) {
            if (!sensor.name().matches("[A-Za-z0-9][A-Za-z0-9_-]{0,31}")) {
                throw sensor.error(
                        "a sensor's id goes into paths: use up to 32 of A-Z a-z 0-9 _ -, a letter or digit first");
            } else if (plans.containsKey(sensor.name())) {
                throw sensor.error("a second sensor called " + sensor.name());
            }
            plans.put(sensor.name(), plan(sensor));
        }
    }

    List<SensorConfig> plans() {
        return List.copyOf(plans.values());
    }

    Optional<SimulatedScene> stage() {
        return Optional.of(stage).filter(unused -> plans.values().stream().anyMatch(SensorConfig::simulated));
    }

    private static SimulatedScene stage(ConfigNode node) {
        node.allowing(Stream.concat(SimulatedScene.SCHEMA.names().stream(), Stream.of("waveform"))
                .toList());
        Values values = settings(node, SimulatedScene.SCHEMA);
        Optional<ConfigNode> waveform = node.get("waveform");
        if (waveform.isPresent()
                && values.get(SimulatedScene.FREQUENCY)
                        .or(() -> values.get(SimulatedScene.MODULATION))
                        .isPresent()) {
            throw waveform.get().error("give either a waveform, or frequency and modulation");
        }
        return new SimulatedScene(values, waveform.map(file -> file.load(SensorsSection::looped)));
    }

    private static Ripple looped(Path file) throws IOException {
        try {
            return Recording.read(file, OptionalDouble.empty()).looped();
        } catch (IllegalStateException notLight) {
            throw new IOException(notLight.getMessage(), notLight);
        }
    }

    /** In the form's order, so that one channel's gain counts over {@code gain} wherever it stands. */
    private static Values settings(ConfigNode node, SettingsSchema form) {
        Values values = Values.NONE;
        for (String name : form.names()) {
            values = values.with(node.get(name)
                    .map(given -> given.as(text -> form.fill(List.of(BodyEntry.of(name, new Value.Text(text))), "")))
                    .orElse(Values.NONE));
        }
        return values;
    }

    private SensorConfig plan(ConfigNode node) {
        Optional<Chip> named = node.get("chip").map(SensorsSection::chip);
        node.allowing(named.map(List::of).orElse(Chips.all()).stream()
                .flatMap(SensorsSection::keys)
                .distinct()
                .toList());
        Chip chip = chip(node.required("chip"));
        SensorSettings controls = new SensorSettings(chip);
        Values configured = settings(node, controls.schema());
        chip.conflict(controls.defaults().with(configured)).ifPresent(conflict -> {
            throw node.error(conflict);
        });
        Optional<ConfigNode> flicker = Optional.of(node.section("flicker"))
                .filter(section -> chip.description().features().contains(Feature.FLICKER) && !section.isOff())
                .map(section -> section.says("on") || section.says("true")
                        ? section.empty()
                        : section.allowing("every", "spi", "iio"));
        WiringKeys wires = new WiringKeys(node, chip, stage, (where, what) -> {
            String owner = taken.putIfAbsent(what, node.name());
            if (owner != null) {
                throw where.error(owner + " and " + node.name() + " are both at " + what);
            }
        });
        return new SensorConfig(
                node.name(),
                controls,
                wires.simulated(),
                configured,
                wires.read(flicker.orElse(node.empty())),
                calibration(node.section("calibration"), chip),
                flicker.map(section -> section.get("every")
                        .map(time -> time.duration(1, 86_400))
                        .orElse(FLICKER_EVERY)));
    }

    private static Chip chip(ConfigNode node) {
        return Chips.named(node.string().strip().toLowerCase(Locale.ROOT))
                .orElseThrow(() -> node.error(Messages.unknown(
                        "chip",
                        node.string(),
                        Chips.all().stream().map(Chip::name).toList())));
    }

    private static Stream<String> keys(Chip chip) {
        List<String> keys = new ArrayList<>(List.of("chip", "bus", "address", "calibration"));
        keys.addAll(new SensorSettings(chip).schema().names());
        if (chip.description().features().contains(Feature.FLICKER)) {
            keys.add("flicker");
        }
        if (chip.description().features().contains(Feature.INTERRUPT)) {
            keys.add("interrupt");
        }
        return keys.stream();
    }

    private static Calibration calibration(ConfigNode node, Chip chip) {
        node.allowing("lux-factor", "matrix");
        if (!node.members().isEmpty() && !chip.description().readings().contains(Field.ILLUMINANCE)) {
            throw node.error("the " + chip.name() + " gives counts and no lux, so there is nothing to calibrate");
        }
        return new Calibration(
                node.get("lux-factor")
                        .map(factor -> factor.number(Unit.FACTOR, 0.001, 1000))
                        .orElse(1.0),
                node.get("matrix").map(rows -> matrix(rows, chip)));
    }

    private static ColourMatrix matrix(ConfigNode node, Chip chip) {
        if (!chip.description().features().contains(Feature.COLOUR)) {
            throw node.error("the " + chip.name() + " does not measure colour, so it takes no matrix");
        } else if (node.items().size() != 3
                || node.items().stream().anyMatch(row -> row.items().size() != 3)) {
            throw node.error(
                    "a matrix has three rows (X, Y, Z) of three numbers (red, green, blue), with decimal points");
        }
        return new ColourMatrix(node.items().stream()
                .flatMap(row -> row.items().stream())
                .map(cell -> cell.number(Unit.NONE, -1000, 1000))
                .toList());
    }
}
