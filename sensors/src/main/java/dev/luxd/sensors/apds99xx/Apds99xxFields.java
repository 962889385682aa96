package dev.luxd.sensors.apds99xx;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Description.Feature;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.driver.SensorAdapters;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The readings and settings that each variant has as a {@link dev.luxd.sensors.chip.Sensor}. */
final class Apds99xxFields {

    static final Field PULSES = new Field("proximity_pulses", Unit.COUNT);
    private static final Field LED_DRIVE = new Field("led_drive", Unit.AMPERE);
    private static final Field PROXIMITY_GAIN = new Field("proximity_gain", Unit.FACTOR);
    private static final Field WAIT = new Field("wait", Unit.SECOND);
    private static final Field LONG_WAIT = new Field("long_wait", Unit.NONE);
    static final ThresholdFields PROXIMITY = new ThresholdFields("proximity", Unit.COUNT);

    /** The time allowed in each frame for bus transfers and status polling. */
    private static final Duration BUS_OVERHEAD = Duration.ofMillis(10);

    private Apds99xxFields() {}

    /** The settings of a pair of thresholds. A threshold of 0 is disabled. */
    record ThresholdFields(Field low, Field high, Field persistence) {
        ThresholdFields(String name, Unit unit) {
            this(
                    new Field(name + "_low", unit),
                    new Field(name + "_high", unit),
                    new Field(name + "_persistence", Unit.COUNT));
        }

        boolean areSet(Values settings) {
            return settings.amount(low) > 0 || settings.amount(high) > 0;
        }

        Optional<String> conflict(Values settings) {
            return settings.amount(high) > 0 && settings.amount(low) > settings.amount(high)
                    ? Optional.of("%s must not be above %s: lower it, or set %s to 0 for none"
                            .formatted(low.name(), high.name(), high.name()))
                    : Optional.empty();
        }
    }

    /** Light thresholds are amounts of light and not raw counts, so that they are valid at any gain and exposure. */
    static ThresholdFields light(Variant variant) {
        return new ThresholdFields("light", variant.hasColour() ? Field.LIGHT_LEVEL.unit() : Unit.LUX);
    }

    static String name(Channel channel) {
        return channel.name().toLowerCase(Locale.ROOT);
    }

    static Description describe(Variant variant) {
        List<Field> counts = variant.channels().stream()
                .map(channel -> Field.counts(name(channel)))
                .toList();
        List<Field> leading = variant.hasColour()
                ? List.of(counts.get(0), Field.LIGHT_LEVEL, Field.SATURATED)
                : List.of(Field.ILLUMINANCE, Field.SATURATED);
        return new Description(
                Stream.concat(leading.stream(), counts.stream()).distinct().toList(),
                settings(variant),
                variant.channels().stream()
                        .map(channel -> new Description.Channel(
                                name(channel),
                                Optional.of(Field.GAIN),
                                channel == Channel.CLEAR || channel == Channel.IR))
                        .toList(),
                exposure -> Variant.fullScale(steps(variant, exposure)),
                variant.wakeTime()
                        .plus(variant.proximityTime(variant.maxPulses()))
                        .plus(variant.lightTime(0))
                        .plus(BUS_OVERHEAD),
                Set.of(Feature.PROXIMITY, Feature.INTERRUPT));
    }

    static Config config(Variant variant, Values settings) {
        return new Config(
                steps(variant, settings.amount(Field.EXPOSURE)),
                settings.amount(Field.GAIN),
                (int) settings.amount(PULSES),
                SensorAdapters.nearest(LedDrive.values(), LedDrive::amperes, settings.amount(LED_DRIVE)),
                (int) settings.amount(PROXIMITY_GAIN),
                steps(variant, settings.amount(WAIT)),
                settings.isOn(LONG_WAIT));
    }

    private static List<Setting> settings(Variant variant) {
        Config start = Config.defaults(variant);
        double step = variant.seconds(1);
        double longest = variant.seconds(Config.MAX_STEPS);
        ThresholdFields light = light(variant);
        double maxThreshold = variant.hasColour() ? 500 : 100_000;
        double thresholdStep = variant.hasColour() ? 0.0001 : 0.01;
        return List.of(
                new Setting.Range(Field.EXPOSURE, step, longest, step, variant.seconds(start.steps())),
                new Setting.Steps(Field.GAIN, variant.gains(), start.gain()),
                new Setting.Range(PULSES, 0, variant.maxPulses(), 1, start.pulses()),
                new Setting.Steps(
                        LED_DRIVE,
                        Stream.of(LedDrive.values()).map(LedDrive::amperes).toList(),
                        start.drive().amperes()),
                oneOf(PROXIMITY_GAIN, variant.proximityGains()),
                new Setting.Range(WAIT, 0, longest, step, 0),
                new Setting.Toggle(LONG_WAIT, false),
                new Setting.Range(light.low(), 0, maxThreshold, thresholdStep, 0),
                new Setting.Range(light.high(), 0, maxThreshold, thresholdStep, 0),
                oneOf(light.persistence(), Registers.LIGHT_PERSISTENCE),
                new Setting.Range(PROXIMITY.low(), 0, variant.maxProximity(), 1, 0),
                new Setting.Range(PROXIMITY.high(), 0, variant.maxProximity(), 1, 0),
                new Setting.Range(PROXIMITY.persistence(), 1, Registers.MAX_PROXIMITY_PERSISTENCE, 1, 1));
    }

    private static Setting oneOf(Field field, List<Integer> steps) {
        return new Setting.Steps(field, steps.stream().map(Integer::doubleValue).toList(), steps.get(0));
    }

    private static int steps(Variant variant, double seconds) {
        return (int) Math.round(seconds / variant.seconds(1));
    }
}
