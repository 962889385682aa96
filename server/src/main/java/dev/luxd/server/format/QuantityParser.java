package dev.luxd.server.format;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.Refusal;
import dev.luxd.server.text.Messages;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses typed values with optional units: {@code 100ms}, {@code 0,1 s}, {@code 25x}, {@code on}. */
public final class QuantityParser {
    private static final int MAX_LENGTH = 64;
    private static final Pattern NUMBER =
            Pattern.compile("([+-]?(?:\\d++(?:[.,]\\d*+)?|[.,]\\d++)(?:e[+-]?\\d{1,3})?)\\s*+(\\D*+)");
    private static final Pattern AMBIGUOUS_COMMA = Pattern.compile("[+-]?[1-9]\\d{0,2},\\d{3}");

    private QuantityParser() {}

    /** Returns the nearest value that the setting supports, or throws a {@link Refusal} that states its range. */
    public static Value snap(Setting setting, Value given) {
        Field field = setting.field();
        Value value = given;
        if (setting instanceof Setting.Toggle) {
            value = new Value.Flag(flag(field.name(), given.toString()));
        } else if (given instanceof Value.Text text) {
            value = new Value.Quantity(number(field, text.text()));
        }
        return setting.snap(value)
                .orElseThrow(() -> Refusal.bad("%s takes %s, not %s%s"
                        .formatted(
                                field.name(),
                                range(setting),
                                Messages.quote(given.toString().strip()),
                                unitHint(setting, given))));
    }

    /** Parses on/off, true/false, yes/no or 1/0. */
    public static boolean flag(String name, String text) {
        return switch (normalize(text)) {
            case "on", "true", "yes", "1" -> true;
            case "off", "false", "no", "0" -> false;
            default -> throw Refusal.bad(name + " takes on or off, not " + Messages.quote(text.strip()));
        };
    }

    /** Parses a number with an optional unit, and converts it to the field's unit. */
    public static double number(Field field, String text) {
        String normalized = normalize(text);
        Matcher parts = NUMBER.matcher(normalized);
        Optional<BigDecimal> scale = normalized.length() <= MAX_LENGTH && parts.matches()
                ? scale(field.unit(), parts.group(2))
                : Optional.empty();
        if (scale.isEmpty()) {
            throw Refusal.bad("%s takes a number such as %s, not %s"
                    .formatted(field.name(), example(field.unit()), Messages.quote(text.strip())));
        }
        String digits = parts.group(1);
        if (AMBIGUOUS_COMMA.matcher(digits).matches()) {
            throw Refusal.bad("%s could be %s or %s; write one of those"
                    .formatted(digits, digits.replace(",", ""), digits.replace(',', '.')));
        }
        return finite(new BigDecimal(digits.replace(',', '.'))
                        .multiply(scale.get())
                        .doubleValue())
                .amount();
    }

    static Value.Quantity finite(double amount) {
        if (!Double.isFinite(amount)) {
            throw Refusal.bad("a number must be finite");
        }
        return new Value.Quantity(amount);
    }

    private static String normalize(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFKC)
                .replace('−', '-')
                .strip()
                .toLowerCase(Locale.ROOT);
    }

    private static Optional<BigDecimal> scale(Unit unit, String suffix) {
        Map<String, String> scales = switch (unit) {
            case SECOND ->
                Map.ofEntries(
                        Map.entry("us", "1e-6"),
                        Map.entry("μs", "1e-6"),
                        Map.entry("ms", "1e-3"),
                        Map.entry("s", "1"),
                        Map.entry("sec", "1"),
                        Map.entry("seconds", "1"),
                        Map.entry("m", "60"),
                        Map.entry("min", "60"),
                        Map.entry("h", "3600"),
                        Map.entry("d", "86400"),
                        Map.entry("days", "86400"),
                        Map.entry("w", "604800"));
            case FACTOR -> Map.of("x", "1", "×", "1");
            case RATIO -> Map.of("%", "1e-2");
            case LUX -> Map.of("lx", "1", "lux", "1", "klx", "1e3");
            case KELVIN -> Map.of("k", "1");
            case HERTZ -> Map.of("hz", "1", "khz", "1e3");
            case AMPERE -> Map.of("a", "1", "ma", "1e-3");
            case COUNT -> Map.of("count", "1", "counts", "1");
            case NONE, PHOTON_FLUX, PHOTON_SUM, LUX_HOUR -> Map.of();
        };
        return Optional.ofNullable(suffix.isEmpty() ? "1" : scales.get(suffix)).map(BigDecimal::new);
    }

    private static String example(Unit unit) {
        return switch (unit) {
            case SECOND -> "0.1 or 100ms";
            case FACTOR -> "25 or 25x";
            case RATIO -> "0.2 or 20%";
            case AMPERE -> "0.05 or 50mA";
            default -> "100";
        };
    }

    private static String range(Setting setting) {
        List<Double> values = setting instanceof Setting.Range range
                ? List.of(range.min(), range.max())
                : ((Setting.Steps) setting).steps();
        String symbol = setting.field().unit().symbol();
        return new Value.Quantity(values.get(0)) + " to " + new Value.Quantity(values.get(values.size() - 1))
                + (symbol.matches("\\w{1,2}") ? " " + symbol : "");
    }

    /** Suggests ms, mA or % if a number without a unit is out of range, but would be in range with that unit. */
    private static String unitHint(Setting setting, Value given) {
        String digits = given.toString().strip();
        String commonUnit = Map.of(Unit.SECOND, "ms", Unit.AMPERE, "mA", Unit.RATIO, "%")
                .getOrDefault(setting.field().unit(), "");
        if (!digits.matches("\\d{1,9}(\\.\\d{1,9})?")) {
            return "";
        }
        boolean fitsInCommonUnit = setting.snap(new Value.Quantity(number(setting.field(), digits + commonUnit)))
                .isPresent();
        // A number just above the maximum was probably meant in the base unit.
        boolean nearMaximum = setting.snap(new Value.Quantity(0.9 * Double.parseDouble(digits)))
                .isPresent();
        return fitsInCommonUnit && !nearMaximum ? "; did you mean " + digits + commonUnit + "?" : "";
    }
}
