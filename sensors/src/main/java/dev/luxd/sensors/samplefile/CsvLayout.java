package dev.luxd.sensors.samplefile;

import static dev.luxd.sensors.samplefile.SampleFileException.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Decides which column of a table is the time and which the light, and where the rate comes from. */
final class CsvLayout {
    private static final int NO_COLUMN = -1;

    private static final Pattern TIME_UNIT = Pattern.compile("(?i)(?:(?<![\\p{L}/])|(?<=time|time/|zeit/|^t/))"
            + "(?:[mu\u00B5\u03BC\uFFFDn]|milli|micro|nano)s(?:ec(?:ond)?s?)?(?![\\p{L}/])");

    private static final Pattern TIME_TITLE = Pattern.compile(
            "(?i)time|zeit|temps|tiempo|(?<!per )second|elapsed|^(t|x-axis|millis|micros|[mu\u00B5]s)(?![\\p{L}\\d])");

    private static final Pattern COUNTER_TITLE = Pattern.compile(
            "(?i)(index|idx|n[or]?\\.?|#|row|(sample|point)[ _]?(n[or]\\.?|number|index|#))|.*sequence.*");

    private static final Pattern CHANNEL_TITLE =
            Pattern.compile("(?i)^(ch|chan|channel|c|a|ai|in)[ _]?\\d|volt|light|lux|photo|signal|adc|\\(m?V\\)");

    private static final Map<Double, String> UNIT_NAMES = Map.of(
            1.0, "seconds", 1e-3, "milliseconds", 1e-6, "microseconds", 1e-9, "nanoseconds", 1e-12, "picoseconds");

    /** How a row's time is known. */
    enum Timing {
        /** From a column of numbers. */
        TIMES,
        /** From a column such as 12:30:00.125. */
        CLOCK,
        /** From the row's number and the header's rate. */
        NUMBERED_ROWS,
        /** From the order of the rows alone. */
        ORDER
    }

    private final CsvTable table;
    private final ColumnTitles titles;
    private final HeaderSettings settings;
    private final Optional<HeaderSettings.StatedRate> headerRate;
    private final Timing timing;
    private final int timeColumn;
    private final int lightColumn;

    CsvLayout(SampleFile file, CsvTable table, List<String> header) throws SampleFileException {
        this.table = table;
        titles = new ColumnTitles(header, table);
        settings = new HeaderSettings(header, table.delimiter());
        headerRate = settings.rate();
        List<Integer> signals = new ArrayList<>(table.columns());
        // In "0.001,1.2 V" the only plain number is the time, which must not be mistaken for the light.
        if (signals.size() == 1
                && CsvCells.at(table.data().get(0), signals.get(0) + 1).matches("[-+]?\\d[^:]*")) {
            signals.add(signals.get(0) + 1);
        }
        int counter = signals.size() > 1 && isCounter(signals.get(0)) ? signals.remove(0) : NO_COLUMN;
        int time = findTimes(signals, counter != NO_COLUMN);
        if (time != NO_COLUMN) {
            timing = Timing.TIMES;
            timeColumn = time;
            signals.remove(Integer.valueOf(time));
            removeOtherTimes(signals);
        } else if (findClock() != NO_COLUMN && headerRate.isEmpty()) {
            timing = Timing.CLOCK;
            timeColumn = findClock();
        } else {
            timing = counter == NO_COLUMN ? Timing.ORDER : Timing.NUMBERED_ROWS;
            timeColumn = counter;
        }
        lightColumn = signals.get(
                ChannelChoice.of(file, signals.stream().map(titles::of).toList()));
        if (settings.statesDecibels() || titles.of(lightColumn).matches(".*\\bdB.*")) {
            throw new SampleFileException(file.path(), "the values are in decibels; export them on a linear scale");
        }
    }

    /** Times that count whole milliseconds look like row numbers, but their title has a unit. */
    private boolean isCounter(int column) {
        double[] values = table.column(column);
        boolean counts = IntStream.range(0, values.length).allMatch(i -> values[i] == values[0] + i);
        String title = titles.of(column);
        return (counts && unitIn(title).isEmpty())
                || (COUNTER_TITLE.matcher(title).matches() && isOrdered(column));
    }

    /** The column with the title of a time, or else the first if its numbers run one way. */
    private int findTimes(List<Integer> columns, boolean hasCounter) {
        if (columns.size() == 1) {
            return NO_COLUMN;
        }
        int first = columns.get(0);
        // The first lines of a signal can rise too, so any other source of times is preferred to a doubtful column.
        boolean hasOtherSource = headerRate.isPresent() || hasCounter || findClock() != NO_COLUMN;
        boolean looksLikeTime = hasOtherSource ? risesEvenly(first) : isOrdered(first) && !isTwoLevel(first);
        boolean firstIsTime =
                looksLikeTime && !CHANNEL_TITLE.matcher(titles.of(first)).find();
        return columns.stream().filter(this::hasTimeTitle).findFirst().orElse(firstIsTime ? first : NO_COLUMN);
    }

    /** Some instruments repeat the time before each channel, and some loggers write it in two units. */
    private void removeOtherTimes(List<Integer> signals) {
        List<Integer> others =
                signals.stream().filter(this::isAnotherTimeColumn).toList();
        if (others.size() < signals.size()) {
            signals.removeAll(others);
        }
    }

    private boolean isAnotherTimeColumn(int column) {
        return Arrays.equals(table.column(column), table.column(timeColumn))
                || (isOrdered(column) && hasTimeTitle(column))
                || (risesEvenly(column) && isCounter(column));
    }

    private int findClock() {
        List<String> row = table.data().get(table.data().size() - 1);
        return IntStream.range(0, row.size())
                .filter(column -> !Double.isNaN(CsvCells.timeOfDay(row.get(column))))
                .findFirst()
                .orElse(NO_COLUMN);
    }

    private boolean hasTimeTitle(int column) {
        return TIME_TITLE.matcher(titles.of(column)).find();
    }

    /** A few steps may go the wrong way: the reader reports those with their line. */
    private boolean isOrdered(int column) {
        double[] values = table.column(column);
        long rises = IntStream.range(1, values.length)
                .filter(i -> values[i] > values[i - 1])
                .count();
        long falls = IntStream.range(1, values.length)
                .filter(i -> values[i] < values[i - 1])
                .count();
        return Math.min(rises, falls) <= (rises + falls) / 20;
    }

    /** A steady signal or a square wave is ordered too. Coarsely rounded times begin at zero or before it. */
    private boolean isTwoLevel(int column) {
        double[] levels = Arrays.stream(table.column(column)).distinct().toArray();
        return levels.length <= 2 && Arrays.stream(levels).anyMatch(level -> level > 0);
    }

    private boolean risesEvenly(int column) {
        double[] values = table.column(column);
        double span = values[values.length - 1] - values[0];
        return span > 0
                && isOrdered(column)
                && IntStream.range(0, values.length)
                        .allMatch(i -> Math.abs((values[i] - values[0]) / span - i / (values.length - 1.0)) < 0.1);
    }

    private static Optional<String> unitIn(String title) {
        return TIME_UNIT.matcher(title).results().map(MatchResult::group).findFirst();
    }

    private String timeUnit() {
        return unitIn(titles.of(timeColumn)).or(settings::timeUnit).orElse("s");
    }

    Timing timing() {
        return timing;
    }

    int timeColumn() {
        return timeColumn;
    }

    int lightColumn() {
        return lightColumn;
    }

    /** The seconds that 1 in the time column stands for. */
    double secondsPerUnit() {
        return switch (timing) {
            case TIMES -> HeaderSettings.seconds(timeUnit());
            case NUMBERED_ROWS -> 1 / headerRate().orElse(1);
            case CLOCK, ORDER -> 1;
        };
    }

    OptionalDouble headerRate() {
        return headerRate.stream().mapToDouble(HeaderSettings.StatedRate::hertz).findFirst();
    }

    boolean hasTimes() {
        return timing == Timing.TIMES || timing == Timing.CLOCK;
    }

    SampleFile.Coupling coupling() {
        return settings.statesAcCoupling() ? SampleFile.Coupling.AC : SampleFile.Coupling.UNSTATED;
    }

    String describeTime() {
        return switch (timing) {
            case TIMES -> describe(timeColumn) + ", in " + UNIT_NAMES.get(secondsPerUnit());
            case CLOCK -> describe(timeColumn) + ", as the time of day";
            case NUMBERED_ROWS -> describe(timeColumn) + ", as row numbers";
            case ORDER -> "the order of the rows";
        };
    }

    String describeLight() {
        return describe(lightColumn);
    }

    String describeRate() {
        return headerRate
                .filter(stated -> !hasTimes())
                .map(stated -> "the header's " + quote(stated.text()))
                .orElse("the times");
    }

    private String describe(int column) {
        String title = titles.of(column);
        return title.isEmpty() ? "field " + (column + 1) + " of each row" : quote(title);
    }
}
