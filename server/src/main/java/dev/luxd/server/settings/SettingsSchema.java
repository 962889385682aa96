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
 */
public record SettingsSchema(List<Setting> settings) {
    public SettingsSchema {
        settings = List.copyOf(settings);
    }

    /** Whether this is the gain of a chip, or of one of its channels. */
    public static boolean isGain(Field field) {
        return field.equals(Field.GAIN) || field.name().startsWith("gain_");
    }

    public List<Field> fields() {
        return settings.stream().map(Setting::field).toList();
    }

    /** Every setting at its initial value. */
    public Values defaults() {
        Values values = Values.NONE;
        for (Setting setting : settings) {
            values = values.with(setting.field(), setting.initial());
        }
        return values;
    }

    /** The names that can be set: the fields, and {@code gain} for all gains at once. */
    public List<String> names() {
        return Stream.concat(
                        fields().stream().filter(SettingsSchema::isGain).map(gain -> Field.GAIN), fields().stream())
                .map(Field::name)
                .distinct()
                .toList();
    }

    /**
     * Checks and snaps every entry. Of two for one field the later counts, but one channel's gain counts over all gains.
     *
     * @throws Refusal at the first that is wrong
     */
    public Values fill(List<BodyEntry> entries, String baseName) {
        if (entries.isEmpty()) {
            throw Refusal.bad("nothing to set; use " + String.join(", ", names()));
        }
        Values values = Values.NONE;
        List<BodyEntry> widestFirst = entries.stream()
                .sorted(Comparator.comparing(
                        entry -> -named(entry.fieldName(baseName)).size()))
                .toList();
        for (BodyEntry entry : widestFirst) {
            for (Setting setting : named(entry.fieldName(baseName))) {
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

    private List<Setting> named(String name) {
        boolean allGains = name.equals(Field.GAIN.name())
                || (name.isEmpty() && fields().stream().allMatch(SettingsSchema::isGain));
        List<Setting> found = name.isEmpty() && !allGains
                ? settings.subList(0, 1)
                : settings.stream()
                        .filter(setting -> allGains
                                ? isGain(setting.field())
                                : setting.field().name().equals(name))
                        .toList();
        if (found.isEmpty()) {
            throw Refusal.bad(Messages.unknown("field", name, names()));
        }
        return found;
    }
}
