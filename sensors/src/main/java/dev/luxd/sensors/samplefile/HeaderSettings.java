package dev.luxd.sensors.samplefile;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The settings of an instrument that matter, from the lines above its table. */
final class HeaderSettings {
    private static final String NUMBER = "(?<number>\\+?\\d*[.,]?\\d+(?:e[-+]?\\d+)?)";

    /** Between a name and its value. Siglent puts the channel there, as in "Sample Interval,CH1:0.0001". */
    private static final String SEPARATOR = "[\\s:=,;\"'|)\\]]*+(?:(?:ch\\d|analog|of|is)[\\s:]++)?";

    private static final String CELL_START = "(?:^|[,;\\t#%/\"|])\\s*+";
    private static final String SECONDS = "[mu\u00B5\u03BC\uFFFDnp]?s(?:ec(?:ond)?s?)?|(?:milli|micro|nano)seconds?";
    private static final String HERTZ = "[kmg]?\\s?(?:hz|sps|s(?:a|amples?)?\\s?(?:/|per )s(?:ec(?:ond)?)?)|[kmg]";

    private static final Pattern INTERVAL = setting(
            "(?:sampl(?:e|ing)|time|horizontal|\\b[xt])[ _-]?(?:interval|incr?(?:ement)?|step)"
                    + "|sampl(?:e|ing)[ _-]?period|delta[ _]?[xt]|hresolution|abtastintervall|\\bdt|"
                    + CELL_START + "(?:interval|increment)",
            SECONDS);

    private static final Pattern RATE = setting(
            "(?:sampl(?:e|ing)|scan|acquisition)[ _-]?(?:rate|freq(?:uency)?)|sampled at|samples per second"
                    + "|abtast(?:rate|frequenz)|\\bfs|" + CELL_START + "s?rate",
            HERTZ);

    /** A rate that only its unit marks as one, such as "10 kS/s". */
    private static final Pattern BARE_RATE = Pattern.compile("(?i)(?<before>)(?<![\\w.,])" + NUMBER
            + "\\s*(?<after>[kmg]?(?:sps|s(?:a|amples)?(?:/| per )s(?:ec(?:ond)?)?))\\b");

    private static final Pattern TIME_UNIT =
            Pattern.compile("(?i)(?:horizontal|time|\\b[xh])[ _-]?units?" + SEPARATOR + "(" + SECONDS + ")\\b");

    private final List<String> lines;
    private final char delimiter;

    /** A rate in samples a second, and the text that it was read from. */
    record StatedRate(double hertz, String text) {}

    HeaderSettings(List<String> lines, char delimiter) {
        // No-break spaces become plain ones.
        this.lines = lines.stream()
                .map(line -> Normalizer.normalize(line, Normalizer.Form.NFKC))
                .toList();
        this.delimiter = delimiter;
    }

    /** A name and a number, with the unit before the number or after it. */
    private static Pattern setting(String names, String units) {
        return Pattern.compile("(?i)(?:" + names + ")(?:[ _(\\[]++(?:in )?(?<before>" + units + "))?" + SEPARATOR
                + NUMBER + "(?:[ ,;\\t\"]*+(?<after>" + units + ")(?!\\p{L}))?");
    }

    /** An interval comes first: it describes the rows, while a rate may be that of the converter before thinning. */
    Optional<StatedRate> rate() {
        return incrementBelowItsName()
                .or(() -> find(INTERVAL))
                .or(() -> find(RATE))
                .or(() -> find(BARE_RATE));
    }

    /** Rigol writes "Increment" in one line, and its value in the next. */
    private Optional<StatedRate> incrementBelowItsName() {
        for (int i = 1; i < lines.size(); i++) {
            int column = CsvCells.split(lines.get(i - 1).toLowerCase(Locale.ROOT), delimiter)
                    .indexOf("increment");
            String cell = column < 0 ? "" : CsvCells.at(CsvCells.split(lines.get(i), delimiter), column);
            if (CsvCells.number(cell) > 0) {
                return Optional.of(new StatedRate(1 / CsvCells.number(cell), "Increment " + cell));
            }
        }
        return Optional.empty();
    }

    private Optional<StatedRate> find(Pattern pattern) {
        for (String line : lines) {
            Matcher found = pattern.matcher(line);
            if (found.find()) {
                String after = found.group("after");
                String unit = after == null
                        ? Optional.ofNullable(found.group("before")).orElse("")
                        : after;
                boolean commaEndsCell = delimiter == ',' && after == null;
                String digits = found.group("number");
                double number = CsvCells.number(commaEndsCell ? digits.replaceFirst(",.*", "") : digits);
                if (number > 0) {
                    double hertz = pattern.equals(INTERVAL) ? 1 / (number * seconds(unit)) : number * hertz(unit);
                    return Optional.of(new StatedRate(hertz, found.group().replaceFirst("^\\P{Alnum}+", "")));
                }
            }
        }
        return Optional.empty();
    }

    /** Instruments are careless with case, but no interval is in megaseconds. */
    static double seconds(String unit) {
        String lower = unit.toLowerCase(Locale.ROOT);
        return switch (lower.isEmpty() ? 's' : lower.charAt(0)) {
            case 's' -> 1;
            case 'm' -> lower.startsWith("micro") ? 1e-6 : 1e-3;
            case 'n' -> 1e-9;
            case 'p' -> 1e-12;
            default -> 1e-6;
        };
    }

    private static double hertz(String unit) {
        return unit.isEmpty() ? 1 : Math.pow(1000, 1 + "kmg".indexOf(Character.toLowerCase(unit.charAt(0))));
    }

    /** The unit of the times, from a line such as "Horizontal Units,ms". */
    Optional<String> timeUnit() {
        return lines.stream()
                .flatMap(line -> TIME_UNIT.matcher(line).results())
                .map(found -> found.group(1))
                .findFirst();
    }

    /** Whether the inputs are said to be AC-coupled, and none DC-coupled. The trigger has a coupling of its own. */
    boolean statesAcCoupling() {
        List<String> couplings = lines.stream()
                .map(line -> line.toLowerCase(Locale.ROOT))
                .filter(line -> line.contains("coupl") && !line.contains("trig"))
                .toList();
        return couplings.stream().anyMatch(line -> line.matches(".*\\bac(1m)?\\b.*"))
                && couplings.stream().noneMatch(line -> line.matches(".*\\bdc.*"));
    }

    /** Audacity can export the samples in decibels. */
    boolean statesDecibels() {
        return lines.stream().anyMatch(line -> line.contains("on dB scale"));
    }
}
