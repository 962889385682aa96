package dev.luxd.server.selftest;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks that a chip reads the same light at each of its gains, and at several exposures. */
final class RangeComparison {
    /** In percent. Beyond this, lux jumps visibly when the range changes. */
    private static final double MAX_DISAGREEMENT = 3.5;

    /** Counts are compared only from this many, and up to this share of full scale. */
    private static final double MIN_COUNTS = 100;

    private static final double MAX_SHARE = 0.5;
    private static final int ROUNDS = 3;

    /** In seconds. Each holds whole periods of the mains. */
    private static final List<Double> EXPOSURES = List.of(0.1, 0.2, 0.4, 0.8);

    private final Sensor sensor;
    private final Description chip;
    private final Waiter waiter;

    /** A figure from a chip's raw counts, and the same from its counts after the factory's correction. */
    private record Pair(double raw, double corrected) {}

    RangeComparison(Sensor sensor, Description chip, Waiter waiter) {
        this.sensor = sensor;
        this.chip = chip;
        this.waiter = waiter;
    }

    /** The chip's exposures that are nearest to {@link #EXPOSURES}, and its initial one; ascending. */
    static List<Double> exposures(Description chip) {
        Setting exposure = setting(chip, Field.EXPOSURE);
        return Stream.concat(
                        EXPOSURES.stream().flatMap(time -> exposure.snap(new Value.Quantity(time)).stream()),
                        Stream.of(exposure.initial()))
                .map(value -> ((Value.Quantity) value).amount())
                .distinct()
                .sorted()
                .toList();
    }

    Finding gains() {
        if (chip.gains().isEmpty()) {
            return Finding.unknown("gains", "this chip has no gain to set");
        }
        Values base = chip.defaults().with(Field.EXPOSURE, exposures(chip).get(0));
        Map<String, Values> candidates = new LinkedHashMap<>();
        for (double gain : ((Setting.Steps) setting(chip, chip.gains().get(0))).steps()) {
            Values settings = base;
            for (Field field : chip.gains()) {
                settings = settings.with(field, gain);
            }
            candidates.put(new Value.Quantity(gain) + "x", settings);
        }
        return compare("gains", candidates);
    }

    /** @param ranged settings that suit the light */
    Finding exposures(Values ranged) {
        Map<String, Values> candidates = new LinkedHashMap<>();
        exposures(chip)
                .forEach(time -> candidates.put(new Value.Quantity(time) + " s", ranged.with(Field.EXPOSURE, time)));
        return compare("exposures", candidates);
    }

    /** The reference is the candidate at which most channels can be compared. */
    private Finding compare(String check, Map<String, Values> candidates) {
        Map<String, Integer> usableChannels = new LinkedHashMap<>();
        candidates.forEach(
                (name, settings) -> usableChannels.put(name, levels(settings).size()));
        String reference = Collections.max(usableChannels.entrySet(), Map.Entry.comparingByValue())
                .getKey();
        Map<String, Pair> errors = new LinkedHashMap<>();
        candidates.forEach((name, settings) -> {
            if (!name.equals(reference)) {
                errorPercent(settings, Objects.requireNonNull(candidates.get(reference)))
                        .ifPresent(error -> errors.put(name, error));
            }
        });
        if (errors.isEmpty()) {
            return Finding.unknown(check, "no two could be compared in this light; try a few hundred lux");
        }
        double raw = spread(errors.values(), Pair::raw);
        double corrected = spread(errors.values(), Pair::corrected);
        String compared = (errors.size() + 1) + " of " + candidates.size() + " compared";
        if (raw <= MAX_DISAGREEMENT && corrected > MAX_DISAGREEMENT) {
            return new Finding(
                    check,
                    Finding.Verdict.NOTE,
                    String.format(
                            Locale.ROOT,
                            "%s, up to %.1f %% apart; but the factory's correction sets them %.1f %% apart, and lux jumps by as much. %s",
                            compared,
                            raw,
                            corrected,
                            list(errors, reference)));
        }
        return Finding.of(
                check,
                corrected <= MAX_DISAGREEMENT,
                "%s, up to %.1f %% apart. %s",
                compared,
                corrected,
                list(errors, reference));
    }

    /** From the lowest to the highest error, including the reference's own of zero. */
    private static double spread(Collection<Pair> errors, ToDoubleFunction<Pair> part) {
        DoubleSummaryStatistics range = errors.stream().mapToDouble(part).summaryStatistics();
        return Math.max(0, range.getMax()) - Math.min(0, range.getMin());
    }

    private static String list(Map<String, Pair> errors, String reference) {
        return errors.entrySet().stream()
                .map(entry -> String.format(
                        Locale.ROOT,
                        "%s %+.1f %%",
                        entry.getKey(),
                        entry.getValue().corrected()))
                .collect(Collectors.joining(", ", "Against " + reference + ": ", ""));
    }

    /** The median over rounds and channels. Each frame lies between two of the reference, which cancels drift. */
    private Optional<Pair> errorPercent(Values settings, Values reference) {
        List<Pair> errors = new ArrayList<>();
        Map<String, Pair> before = levels(reference);
        for (int round = 0; round < ROUNDS; round++) {
            Map<String, Pair> tested = levels(settings);
            Map<String, Pair> after = levels(reference);
            for (Map.Entry<String, Pair> channel : tested.entrySet()) {
                Pair first = before.get(channel.getKey());
                Pair second = after.get(channel.getKey());
                if (first != null && second != null) {
                    Pair level = channel.getValue();
                    errors.add(new Pair(
                            100 * (2 * level.raw() / (first.raw() + second.raw()) - 1),
                            100 * (2 * level.corrected() / (first.corrected() + second.corrected()) - 1)));
                }
            }
            before = after;
        }
        return errors.isEmpty()
                ? Optional.empty()
                : Optional.of(new Pair(median(errors, Pair::raw), median(errors, Pair::corrected)));
    }

    private static double median(List<Pair> pairs, ToDoubleFunction<Pair> part) {
        return pairs.stream().mapToDouble(part).sorted().toArray()[pairs.size() / 2];
    }

    /** Counts a second at a gain of 1, for each channel that is well within its range. */
    private Map<String, Pair> levels(Values settings) {
        sensor.configure(settings);
        Frame frame = sensor.measure(waiter).orElseThrow();
        double exposure = settings.amount(Field.EXPOSURE);
        Map<String, Pair> levels = new HashMap<>();
        for (Description.Channel channel : chip.channels()) {
            double raw = frame.raw().getOrDefault(channel.name(), 0.0);
            double gain = channel.gain().map(settings::amount).orElse(1.0);
            double sensitivity = exposure * gain;
            double maxCounts = Math.min(
                    MAX_SHARE * chip.fullScale().applyAsDouble(exposure),
                    sensitivity * chip.traits().linearLimit().applyAsDouble(gain));
            boolean inRange = raw >= MIN_COUNTS && raw <= maxCounts;
            if (inRange
                    && frame.values().get(Field.counts(channel.name())).orElse(null) instanceof Value.Quantity counts) {
                levels.put(channel.name(), new Pair(raw / sensitivity, counts.amount() / sensitivity));
            }
        }
        return levels;
    }

    private static Setting setting(Description chip, Field field) {
        return chip.settings().stream()
                .filter(setting -> setting.field().equals(field))
                .findAny()
                .orElseThrow();
    }
}
