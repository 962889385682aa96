package dev.luxd.server.settings;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.BodyEntry;
import dev.luxd.server.format.QuantityParser;
import dev.luxd.server.text.Messages;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The settings that one resource takes.
 *
 * @param settings the primary one first
 * @param gains those of them that the name "gain" sets all at once
 */
public record SettingsSchema(List<Setting> settings, List<Field> gains) {
    public SettingsSchema {
        settings = List.copyOf(settings);
        gains = List.copyOf(gains);
    }

    public SettingsSchema(List<Setting> settings) {
        this(settings, List.of());
    }

    public List<Field> fields() {
        return settings.stream().map(Setting::field).toList();
    }

    /** The part of this schema that concerns these fields. */
    public SettingsSchema only(List<Field> fields) {
        return new SettingsSchema(
                settings.stream()
                        .filter(setting -> fields.contains(setting.field()))
                        .toList(),
                gains.stream().filter(fields::contains).toList());
    }

    /** Every setting at its initial value. */
    public Values defaults() {
        Values values = Values.NONE;
        for (Setting setting : settings) {
            values = values.with(setting.field(), setting.initial());
        }
        return values;
    }

    /** The names that can be set: {@code gain} for all gains at once, and the fields. */
    public List<String> names() {
        Stream<Field> allGains = gains.isEmpty() ? Stream.empty() : Stream.of(Field.GAIN);
        return Stream.concat(allGains, fields().stream())
                .map(Field::name)
                .distinct()
                .toList();
    }

    /**
     * Checks every entry, and snaps it to a value that its setting can take. A later entry for a field replaces an
     * earlier one, except that a single channel's gain always replaces {@code gain}.
     *
     * @throws Refusal at the first entry that is wrong
     */
    public Values fill(List<BodyEntry> entries, String baseName) {
        if (entries.isEmpty()) {
            throw Refusal.bad("nothing to set; use " + String.join(", ", names()));
        }
        Values values = Values.NONE;
        List<BodyEntry> widestFirst = entries.stream()
                .sorted(Comparator.comparing(
                        entry -> -settingsNamed(entry.fieldName(baseName)).size()))
                .toList();
        for (BodyEntry entry : widestFirst) {
            for (Setting setting : settingsNamed(entry.fieldName(baseName))) {
                Field field = setting.field();
                if (!entry.fits(field)) {
                    throw Refusal.bad("the unit of %s is '%s', not %s"
                            .formatted(field.name(), field.unit().symbol(), Messages.quote(entry.unit())));
                }
                Value given = entry.value().orElseThrow(() -> Refusal.bad(field.name() + " needs a value, not null"));
                values = values.with(field, QuantityParser.snap(setting, given));
            }
        }
        return values;
    }

    /** A value with no name goes to the primary setting, or to all of them if they are all gains. */
    private List<Setting> settingsNamed(String name) {
        if (name.isEmpty()) {
            return gains.size() == settings.size() ? settings : settings.subList(0, 1);
        }
        List<Setting> found = name.equals(Field.GAIN.name())
                ? only(gains).settings()
                : settings.stream()
                        .filter(setting -> setting.field().name().equals(name))
                        .toList();
        if (found.isEmpty()) {
            throw Refusal.bad(Messages.unknown("field", name, names()));
        }
        return found;
    }
}
