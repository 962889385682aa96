package dev.luxd.server.mqtt;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.history.DailyTotals;
import dev.luxd.server.resource.FlickerFields;
import dev.luxd.server.resource.ReadingKind;
import dev.luxd.server.resource.SensorView;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Derives a sensor's entities in Home Assistant from its description: one for each reading and each setting. */
final class SensorEntities {
    /** Home Assistant refuses a number with a finer step. */
    private static final double MIN_STEP = 0.001;

    /** The readings that are true or false, and those that are words. A field does not say so itself. */
    private static final Set<String> FLAGS = Set.of("als_saturated", "flicker_detected", "today_lower_bound");

    private static final Set<String> TEXTS = Set.of("flicker_reason", "flicker_source");

    /** Readings about the measurement, and not about the light. */
    private static final Set<String> DIAGNOSTICS = Set.of(
            "als_saturated",
            "als_exposure",
            "als_ppfd_error",
            "flicker_reason",
            "flicker_bandwidth",
            "flicker_source",
            "today_coverage",
            "today_lower_bound",
            "today_ppfd_error");

    /** All other entities are disabled until a user enables them. */
    private static final Set<String> COMMONLY_WANTED = Set.of(
            "als_illuminance",
            "als_light_level",
            "als_cct",
            "als_ppfd",
            "als_saturated",
            "proximity_proximity",
            "flicker_frequency",
            "flicker_modulation",
            "flicker_risk",
            "flicker_reason",
            "today_lux_hours",
            "today_dli",
            "today_coverage",
            "today_lower_bound",
            "settings_exposure",
            "settings_interval",
            "settings_auto",
            "settings_gain",
            "settings_lux_factor");

    /** Where a field's own name would not do. */
    private static final Map<String, String> NAMES = Map.ofEntries(
            Map.entry("als_cct", "Colour temperature"),
            Map.entry("als_x", "Chromaticity x"),
            Map.entry("als_y", "Chromaticity y"),
            Map.entry("als_ppfd", "PPFD"),
            Map.entry("als_ppfd_error", "PPFD error"),
            Map.entry("flicker_svm", "Flicker SVM"),
            Map.entry("flicker_reason", "Flicker risk unknown because"),
            Map.entry("today_dli", "DLI today"),
            Map.entry("today_lower_bound", "Today is a lower bound"),
            Map.entry("today_ppfd_error", "DLI error"),
            Map.entry("settings_auto", "Automatic ranging"),
            Map.entry("settings_led_drive", "LED drive"));

    private final SensorView sensor;
    private final SensorConfig config;
    private final Topics topics;
    private final boolean writable;

    SensorEntities(SensorView sensor, Topics topics, boolean writable) {
        this.sensor = sensor;
        this.config = sensor.config();
        this.topics = topics;
        this.writable = writable;
    }

    static String key(ReadingKind kind, Field field) {
        return kind.id() + "_" + field.name();
    }

    /** All entities, with only those of the described light fields that this device is known to give. */
    List<Entity> list(Predicate<Field> gives) {
        List<Field> light = lightFields().filter(gives).toList();
        boolean hasLux = light.contains(Field.ILLUMINANCE);
        List<Entity> entities = new ArrayList<>();
        for (ReadingKind kind : sensor.readings().keySet()) {
            List<Field> fields = switch (kind) {
                case LIGHT -> light;
                case PROXIMITY -> List.of(Field.PROXIMITY);
                case FLICKER -> FlickerFields.FIGURES;
                case TODAY -> hasLux ? DailyTotals.fields(config) : List.of();
            };
            for (Field field : fields) {
                Entity entity = reading(kind, field);
                boolean hasOnlyCounts = !hasLux && field.unit() == Unit.COUNT;
                entities.add(hasOnlyCounts ? entity : disabledIfRare(entity));
            }
        }
        config.settings().schema().settings().forEach(setting -> entities.add(disabledIfRare(setting(setting))));
        return entities;
    }

    /** A frame's gains and exposure are left to the entities of the settings, where there are such. */
    private Stream<Field> lightFields() {
        Description description = config.type().description();
        List<Field> settings =
                description.settings().stream().map(Setting::field).toList();
        return Stream.concat(config.readings().stream(), Stream.of(Field.EXPOSURE))
                .filter(field -> !field.equals(Field.PROXIMITY) && !settings.contains(field));
    }

    private Entity reading(ReadingKind kind, Field field) {
        String key = key(kind, field);
        String name = switch (kind) {
            case FLICKER -> "flicker " + field.name();
            case TODAY -> field.name() + " today";
            case LIGHT, PROXIMITY -> field.name();
        };
        Entity entity = entity(key, FLAGS.contains(key) ? "binary_sensor" : "sensor", name)
                .with("state_topic", topics.reading(config.id(), kind));
        if (DIAGNOSTICS.contains(key)) {
            entity = entity.with("entity_category", "diagnostic");
        }
        if (FLAGS.contains(key)) {
            return asFlag(entity, field);
        } else if (key.equals("flicker_risk")) {
            List<String> risks =
                    Stream.of(Risk.values()).map(FlickerFields::word).toList();
            return asIs(entity, field).with("device_class", "enum").with("options", risks);
        } else if (TEXTS.contains(key)) {
            return asIs(entity, field);
        }
        boolean sumSinceMidnight = field.unit() == Unit.LUX_HOUR || field.unit() == Unit.PHOTON_SUM;
        return asQuantity(entity, field).with("state_class", sumSinceMidnight ? "total_increasing" : "measurement");
    }

    /** Without the right to write, a setting is only shown. */
    private Entity setting(Setting setting) {
        Field field = setting.field();
        Entity entity = writable ? control(setting) : display(setting);
        entity = entity.with("state_topic", topics.settings(config.id()))
                .with("entity_category", writable ? "config" : "diagnostic");
        return writable ? entity.with("command_topic", topics.command(config.id(), field.name())) : entity;
    }

    private static Entity display(Setting setting) {
        Field field = setting.field();
        return setting instanceof Setting.Toggle
                ? asFlag(settingEntity(field, "binary_sensor"), field)
                : asQuantity(settingEntity(field, "sensor"), field);
    }

    private static Entity control(Setting setting) {
        Field field = setting.field();
        String unit = symbol(field.unit());
        if (setting instanceof Setting.Range range) {
            Entity number = asIs(settingEntity(field, "number"), field)
                    .with("min", range.min())
                    .with("max", range.max())
                    .with("step", Math.max(MIN_STEP, range.step()))
                    .with("mode", "box");
            return unit.isEmpty() ? number : number.with("unit_of_measurement", unit);
        } else if (setting instanceof Setting.Steps steps) {
            List<String> options = steps.steps().stream()
                    .map(step -> new Value.Quantity(step).toString())
                    .toList();
            Entity select = asIs(settingEntity(field, "select"), field).with("options", options);
            return unit.isEmpty()
                    ? select
                    : select.with("name", select.options().get("name") + " (" + unit + ")");
        }
        return asFlag(settingEntity(field, "switch"), field);
    }

    private static Entity settingEntity(Field field, String platform) {
        return entity("settings_" + field.name(), platform, field.name());
    }

    private static Entity entity(String key, String platform, String words) {
        String name = words.substring(0, 1).toUpperCase(Locale.ROOT)
                + words.substring(1).replace('_', ' ');
        return new Entity(key, platform, Map.of("name", NAMES.getOrDefault(key, name)));
    }

    private static Entity disabledIfRare(Entity entity) {
        return COMMONLY_WANTED.contains(entity.key()) ? entity : entity.with("enabled_by_default", false);
    }

    private static Entity asIs(Entity entity, Field field) {
        return withTemplate(entity, field, "%s");
    }

    private static Entity asFlag(Entity entity, Field field) {
        return withTemplate(entity, field, "('ON' if %s else 'OFF')");
    }

    private static Entity asQuantity(Entity entity, Field field) {
        Unit unit = field.unit();
        // The flicker index is a ratio too, but is never given in percent.
        boolean percent = unit == Unit.RATIO && !field.name().equals("index");
        Entity quantity = percent
                ? withTemplate(entity, field, "(%s * 100) | round(3)").with("unit_of_measurement", "%")
                : asIs(entity, field);
        if (!symbol(unit).isEmpty()) {
            quantity = quantity.with("unit_of_measurement", symbol(unit));
        }
        return switch (unit) {
            case LUX -> quantity.with("device_class", "illuminance");
            case HERTZ -> quantity.with("device_class", "frequency");
            case SECOND -> quantity.with("device_class", "duration").with("suggested_display_precision", 4);
            default -> quantity;
        };
    }

    /** An absent field must render as "None", which means unknown. An empty result would leave the last number. */
    private static Entity withTemplate(Entity entity, Field field, String expression) {
        String name = "'" + field.name() + "'";
        String value = expression.replace("%s", "value_json[" + name + "]");
        return entity.with("value_template", "{{ " + value + " if " + name + " in value_json else none }}");
    }

    private static String symbol(Unit unit) {
        return switch (unit) {
            case LUX, KELVIN, HERTZ, SECOND, AMPERE -> unit.symbol();
            case PHOTON_FLUX -> "µmol/s/m²";
            case PHOTON_SUM -> "mol/m²";
            case LUX_HOUR -> "lx·h";
            case COUNT, FACTOR, RATIO, NONE -> "";
        };
    }
}
