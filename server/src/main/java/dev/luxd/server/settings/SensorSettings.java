package dev.luxd.server.settings;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.SensorType;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The settings of a served sensor: the chip's own, the frame interval, the lux factor and, if it has an exposure, automatic ranging. */
public final class SensorSettings {
    public static final Field INTERVAL = new Field("interval", Unit.SECOND);
    public static final Field AUTO = new Field("auto", Unit.NONE);

    private final SensorType type;
    private final SettingsSchema schema;
    private final List<Field> ranged;

    public SensorSettings(SensorType type) {
        this.type = type;
        Description description = type.description();
        Optional<Setting> exposure = description.settings().stream()
                .filter(setting -> setting.field().equals(Field.EXPOSURE))
                .findAny();
        List<Setting> settings = new ArrayList<>();
        exposure.ifPresent(settings::add);
        settings.add(new Setting.Range(INTERVAL, 0, 3600, 0.001, 1));
        if (exposure.isPresent()) {
            settings.add(new Setting.Toggle(AUTO, true));
        }
        description.settings().stream()
                .filter(setting -> !setting.field().equals(Field.EXPOSURE))
                .forEach(settings::add);
        LuxCalibration.settingFor(description).ifPresent(settings::add);
        this.schema = new SettingsSchema(settings, description.gains());
        this.ranged = exposure.isPresent()
                ? Stream.concat(Stream.of(Field.EXPOSURE), description.gains().stream())
                        .toList()
                : List.of();
    }

    public SensorType type() {
        return type;
    }

    /** Every setting, with the exposure first if there is one. */
    public SettingsSchema schema() {
        return schema;
    }

    /** The settings that automatic ranging chooses; none if the sensor cannot be ranged. */
    public List<Field> ranged() {
        return ranged;
    }

    public Values defaults() {
        return schema.defaults();
    }

    /** A request with what it implies: setting a gain or the exposure turns ranging off, unless it sets {@code auto} too. */
    public Values implied(Values request) {
        boolean setsRange = !request.only(ranged).entries().isEmpty();
        return setsRange && request.get(AUTO).isEmpty() ? request.with(AUTO, false) : request;
    }

    /**
     * The settings after a request.
     *
     * @throws Refusal if they do not fit together
     */
    public Values after(Values settings, Values request) {
        Values next = settings.with(implied(request));
        type.conflict(next).ifPresent(conflict -> {
            throw Refusal.bad(conflict);
        });
        return next;
    }

    /**
     * The values to store for a request. While ranging is on, gains and exposure change all the time and are not stored.
     * Once it is off, all of them are stored, including those that ranging chose last.
     *
     * @param next the settings after the request
     */
    public Values toStore(Values request, Values next) {
        Values requested = implied(request);
        if (!next.isOn(AUTO)) {
            return requested.with(next.only(ranged));
        }
        return requested.only(requested.entries().keySet().stream()
                .filter(field -> !ranged.contains(field))
                .toList());
    }

    public static Duration interval(Values settings) {
        return Duration.ofMillis(Math.round(settings.amount(INTERVAL) * 1000));
    }

    /** The time from frame to frame: the interval, or what a frame takes if that is longer. */
    public Duration period(Values settings) {
        return Collections.max(List.of(interval(settings), frameTime(settings)));
    }

    /** How long it takes to measure one frame. */
    public Duration frameTime(Values settings) {
        double exposure = ranged.isEmpty() ? 0 : settings.amount(Field.EXPOSURE);
        return type.description().frameTime(exposure);
    }
}
