package dev.luxd.server.settings;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Optional;

/** The setting {@code lux_factor}, which the server applies to the frames of any sensor. */
public final class LuxCalibration {
    public static final Field FACTOR = new Field("lux_factor", Unit.FACTOR);
    public static final double MIN_FACTOR = 0.001;
    public static final double MAX_FACTOR = 1000;

    private static final double FACTOR_STEP = 1e-9;
    private static final MathContext DIGITS = new MathContext(6);

    private LuxCalibration() {}

    /** A sensor that gives no lux of its own starts with a factor of 0, which means that it is not calibrated. */
    static Optional<Setting> settingFor(Description description) {
        if (description.readings().contains(Field.ILLUMINANCE)) {
            return Optional.of(new Setting.Range(FACTOR, MIN_FACTOR, MAX_FACTOR, FACTOR_STEP, 1));
        }
        return description.readings().contains(Field.LIGHT_LEVEL)
                ? Optional.of(new Setting.Range(FACTOR, 0, MAX_FACTOR, FACTOR_STEP, 0))
                : Optional.empty();
    }

    /** A frame's values with the calibrated illuminance: the factor times the sensor's own lux, or else its light level. */
    public static Values applyToFrame(Values frame, Values settings) {
        double factor = factor(settings);
        Optional<Value> measured = frame.get(Field.ILLUMINANCE).or(() -> frame.get(Field.LIGHT_LEVEL));
        if (factor > 0 && measured.orElse(null) instanceof Value.Quantity quantity) {
            return frame.with(
                    Field.ILLUMINANCE,
                    BigDecimal.valueOf(quantity.amount() * factor).round(DIGITS).doubleValue());
        }
        return frame;
    }

    /** The settings as the driver must get them. Thresholds are set in calibrated lux, and the driver knows only its own. */
    public static Values applyToSettings(Values settings) {
        Values uncalibrated = settings;
        for (Field field : settings.entries().keySet()) {
            if (field.unit() == Unit.LUX) {
                uncalibrated = uncalibrated.with(field, settings.amount(field) / factor(settings));
            }
        }
        return uncalibrated;
    }

    private static double factor(Values settings) {
        return settings.get(FACTOR).isPresent() ? settings.amount(FACTOR) : 1;
    }
}
