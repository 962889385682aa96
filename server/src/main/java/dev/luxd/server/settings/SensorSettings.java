package dev.luxd.server.settings;

import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The settings of a served sensor: the chip's own, the frame interval and automatic ranging. */
public final class SensorSettings {
    public static final Field INTERVAL = new Field("interval", Unit.SECOND);
    public static final Field AUTO = new Field("auto", Unit.NONE);

    private final Chip chip;
    private final SettingsSchema schema;
    private final List<Field> ranged;

    public SensorSettings(Chip chip) {
        this.chip = chip;
        List<Setting> settings = new ArrayList<>(chip.description().settings());
        settings.sort(Comparator.comparing(setting -> !setting.field().equals(Field.EXPOSURE)));
        settings.addAll(1, List.of(new Setting.Range(INTERVAL, 0, 3600, 0.001, 1), new Setting.Toggle(AUTO, true)));
        this.schema = new SettingsSchema(settings);
        this.ranged = Stream.concat(Stream.of(Field.EXPOSURE), chip.description().gains().stream())
                .toList();
    }

    public Chip chip() {
        return chip;
    }

    /** Every setting, the exposure first. */
    public SettingsSchema schema() {
        return schema;
    }

    /** The settings that automatic ranging chooses. */
    public List<Field> ranged() {
        return ranged;
    }

    public Values defaults() {
        return schema.defaults();
    }

    /** A request with what follows from it: a gain or an exposure turns ranging off, unless it says otherwise. */
    public Values implied(Values request) {
        boolean manual =
                !request.only(ranged).entries().isEmpty() && request.get(AUTO).isEmpty();
        return manual ? request.with(AUTO, false) : request;
    }

    /**
     * The settings after a request.
     *
     * @throws Refusal if they do not fit together
     */
    public Values after(Values settings, Values request) {
        Values next = settings.with(implied(request));
        chip.conflict(next).ifPresent(conflict -> {
            throw Refusal.bad(conflict);
        });
        return next;
    }

    public static Duration interval(Values settings) {
        return Duration.ofMillis(Math.round(settings.amount(INTERVAL) * 1000));
    }

    /** The time from frame to frame: the interval, or what a frame takes if that is longer. */
    public Duration period(Values settings) {
        return Collections.max(List.of(interval(settings), frameTime(settings)));
    }

    public Duration frameTime(Values settings) {
        return chip.description().overhead().plusNanos((long) (settings.amount(Field.EXPOSURE) * 1e9));
    }
}
