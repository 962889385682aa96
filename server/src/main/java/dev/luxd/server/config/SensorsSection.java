package dev.luxd.server.config;

import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.CloneTolerantChip;
import dev.luxd.sensors.chip.Description.Feature;
import dev.luxd.sensors.chip.SensorType;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Recording;
import dev.luxd.sensors.light.ColourMatrix;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.server.format.BodyEntry;
import dev.luxd.server.settings.LuxCalibration;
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
    static final Duration DEFAULT_FLICKER_PERIOD = Duration.ofSeconds(10);
    private static final int MAX_SENSORS = 32;
    private static final List<SensorType> TYPES = Stream.<SensorType>concat(
                    Chips.all().stream(), Stream.of(IioKeys.TYPE))
            .toList();
    private static final int MAX_TITLE_LENGTH = 64;

    private final Configuration.Simulation simulation;
    private final Map<String, SensorConfig> sensorConfigs = new LinkedHashMap<>();
    /** The id of the sensor that uses each address, pin or stream. */
    private final Map<String, String> owners = new HashMap<>();

    SensorsSection(ConfigNode root) {
        simulation = readSimulation(root.section("simulation"));
        ConfigNode sensors = root.required("sensors");
        if (sensors.members().isEmpty() || sensors.members().size() > MAX_SENSORS) {
            throw sensors.error("list 1 to " + MAX_SENSORS + " sensors, such as 'desk: {chip: vd6283, bus: 1}'");
        }
        for (ConfigNode sensor : sensors.members()) {
            if (!sensor.name().matches("[A-Za-z0-9][A-Za-z0-9_-]{0,31}")) {
                throw sensor.error(
                        "a sensor's id goes into paths: use up to 32 of A-Z a-z 0-9 _ -, a letter or digit first");
            } else if (sensorConfigs.containsKey(sensor.name())) {
                throw sensor.error("a second sensor called " + sensor.name());
            }
            sensorConfigs.put(sensor.name(), readSensor(sensor));
        }
    }

    List<SensorConfig> sensors() {
        return List.copyOf(sensorConfigs.values());
    }

    /** Empty if no sensor is simulated. */
    Optional<Configuration.Simulation> simulation() {
        return Optional.of(simulation)
                .filter(unused -> sensorConfigs.values().stream().anyMatch(SensorConfig::simulated));
    }

    private static Configuration.Simulation readSimulation(ConfigNode node) {
        node.allowing(Stream.concat(SimulatedScene.SCHEMA.names().stream(), Stream.of("waveform"))
                .toList());
        Values values = readValues(node, SimulatedScene.SCHEMA);
        Optional<ConfigNode> waveform = node.get("waveform");
        if (waveform.isPresent()
                && values.get(SimulatedScene.FREQUENCY)
                        .or(() -> values.get(SimulatedScene.MODULATION))
                        .isPresent()) {
            throw waveform.get().error("give either a waveform, or frequency and modulation");
        }
        return new Configuration.Simulation(values, waveform.map(file -> file.load(SensorsSection::looped)));
    }

    private static Ripple looped(Path file) throws IOException {
        try {
            return Recording.read(file, OptionalDouble.empty()).looped();
        } catch (IllegalStateException notLight) {
            throw new IOException(notLight.getMessage(), notLight);
        }
    }

    /** Reads in the schema's order, so that a single channel's gain replaces {@code gain} wherever it is written. */
    private static Values readValues(ConfigNode node, SettingsSchema schema) {
        Values values = Values.NONE;
        for (String name : schema.names()) {
            values = values.with(node.get(name)
                    .map(given -> given.as(text -> schema.fill(List.of(BodyEntry.of(name, new Value.Text(text))), "")))
                    .orElse(Values.NONE));
        }
        return values;
    }

    private SensorConfig readSensor(ConfigNode node) {
        Optional<SensorType> named = node.get("chip").map(SensorsSection::type);
        if (named.isPresent() && !(named.get() instanceof Chip)) {
            IioKeys.refuseWiringKeys(node);
        }
        node.allowing(named.map(List::of).orElse(TYPES).stream()
                .flatMap(SensorsSection::keys)
                .distinct()
                .toList());
        SensorType chip = acceptingClone(type(node.required("chip")), node);
        SensorSettings settings = new SensorSettings(chip);
        ConfigNode calibration = node.section("calibration").allowing("lux-factor", "matrix");
        Values configured = readValues(node, settings.schema())
                .with(readValues(calibration, settings.schema().only(List.of(LuxCalibration.FACTOR))));
        chip.conflict(settings.defaults().with(configured)).ifPresent(conflict -> {
            throw node.error(conflict);
        });
        Optional<ConfigNode> flicker = Optional.of(node.section("flicker"))
                .filter(section -> chip.description().features().contains(Feature.FLICKER) && !section.isOff())
                .map(section -> section.emptyIfOn().allowing("every", "spi", "iio"));
        WiringKeys.Reservations reservations = (where, what, advice) -> reserve(what, node.name(), where, advice);

        return new SensorConfig(
                node.name(),
                node.get("title").map(SensorsSection::title),
                chip instanceof Chip wired
                        ? new WiringKeys(node, wired, reservations).read(flicker.orElse(node.empty()))
                        : IioKeys.read(node, reservations),
                settings,
                configured,
                calibration.get("matrix").map(rows -> matrix(rows, chip)),
                flicker.map(section -> section.get("every")
                        .map(time -> time.duration(1, 86_400))
                        .orElse(DEFAULT_FLICKER_PERIOD)),
                node.get("light-source").map(LightSource::read));
    }

    /** Refuses a second sensor on one address, pin or stream. */
    private void reserve(String what, String sensorId, ConfigNode where, String advice) {
        String owner = owners.putIfAbsent(what, sensorId);
        if (owner != null) {
            throw where.error(owner + " and " + sensorId + " are both at " + what + advice);
        }
    }

    private static SensorType type(ConfigNode node) {
        String name = node.string().strip().toLowerCase(Locale.ROOT);
        return TYPES.stream()
                .filter(type -> type.name().equals(name))
                .findFirst()
                .orElseThrow(() -> node.error(Messages.unknown(
                        "chip",
                        node.string(),
                        TYPES.stream().map(SensorType::name).toList())));
    }

    private static Stream<String> keys(SensorType chip) {
        List<String> keys = new ArrayList<>(List.of("chip", "title"));
        keys.addAll(chip instanceof Chip ? List.of("bus", "address") : IioKeys.KEYS);
        keys.addAll(List.of("calibration", "light-source"));
        keys.addAll(new SensorSettings(chip).schema().names());
        // That one is written under "calibration".
        keys.remove(LuxCalibration.FACTOR.name());
        if (chip instanceof CloneTolerantChip) {
            keys.add("accept-id");
        }
        if (chip.description().features().contains(Feature.FLICKER)) {
            keys.add("flicker");
        }
        if (chip.description().features().contains(Feature.INTERRUPT)) {
            keys.add("interrupt");
        }
        return keys.stream();
    }

    private static SensorType acceptingClone(SensorType chip, ConfigNode sensor) {
        Optional<ConfigNode> id = sensor.get("accept-id");
        try {
            return id.isPresent() && chip instanceof CloneTolerantChip tolerant
                    ? tolerant.acceptingId(id.get().integer(0, 0xFF))
                    : chip;
        } catch (IllegalArgumentException e) {
            throw id.orElseThrow().error(Messages.why(e));
        }
    }

    private static String title(ConfigNode node) {
        String title = node.string().strip();
        if (title.codePointCount(0, title.length()) > MAX_TITLE_LENGTH
                || !Messages.printable(title).equals(title)) {
            throw node.error("title takes one line of up to " + MAX_TITLE_LENGTH + " characters");
        }
        return title;
    }

    private static ColourMatrix matrix(ConfigNode node, SensorType chip) {
        if (!chip.description().features().contains(Feature.COLOUR)) {
            throw node.error(
                    chip instanceof Chip
                            ? "the " + chip.name() + " does not measure colour, so it takes no matrix"
                            : "chip: iio takes no matrix");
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
