package dev.luxd.sensors.samplefile;

import static dev.luxd.sensors.samplefile.SampleFileException.quote;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a table, whose layout is found from its first lines. */
final class CsvReader {
    private static final int LAYOUT_DETECTION_LINES = 500;
    private static final double SECONDS_PER_DAY = 86_400;
    private static final Pattern OVER_RANGE = Pattern.compile("(?i)[-+]?(inf|infinity|\u221E)");

    /** Hantek writes one channel below the other, each under such a comment. */
    private static final Pattern CHANNEL_COMMENT = Pattern.compile("(?i)#\\s*channel\\s*:.*");

    private final SampleFile file;
    private final CsvTable table;
    private final CsvLayout layout;
    private final double secondsPerUnit;
    private final SampleBuffer samples;
    private char decimalMark;
    private double lastTimeOfDay;
    private int days;
    private boolean hasBegun;

    /** What is wrong with a row after the last sample. It is an error only if more samples follow. */
    private @Nullable SampleFileException interruption;

    private CsvReader(SampleFile file, CsvTable table, CsvLayout layout, SampleFile.Listener listener) {
        this.file = file;
        this.table = table;
        this.layout = layout;
        secondsPerUnit = layout.secondsPerUnit();
        OptionalDouble inHeader =
                layout.timing() == CsvLayout.Timing.ORDER ? layout.headerRate() : OptionalDouble.empty();
        samples = new SampleBuffer(
                file, file.rate().isPresent() ? file.rate() : inHeader, layout.describeRate(), listener);
    }

    static SampleFile.Source read(SampleFile file, InputStream in, SampleFile.Listener listener) throws IOException {
        TextLines lines = new TextLines(file.path(), in);
        List<TextLines.Line> head = lines.next(LAYOUT_DETECTION_LINES);
        List<TextLines.Line> rows =
                head.stream().filter(line -> !line.isComment()).toList();
        CsvTable table = CsvTable.of(rows.stream().map(TextLines.Line::text).toList());
        if (table.data().isEmpty()) {
            throw new SampleFileException(
                    file.path(), "found no rows of numbers; save the record as CSV, with a sample to a row, or as WAV");
        }
        TextLines.Line first = rows.get(table.headerRows());
        int start = head.indexOf(first);
        CsvLayout layout = new CsvLayout(
                file,
                table,
                head.stream().limit(start).map(TextLines.Line::text).toList());
        boolean hasRate = layout.hasTimes()
                || layout.headerRate().isPresent()
                || file.rate().isPresent();
        if (!hasRate && table.data().size() >= SampleBuffer.MIN_SAMPLES) {
            throw new SampleFileException(
                    file.path(),
                    first.number(),
                    quote(first.text()) + " has no time, and no header gives a rate; give the samples a second with"
                            + " --rate");
        }
        listener.begin(layout.coupling());
        CsvReader reader = new CsvReader(file, table, layout, listener);
        for (TextLines.Line line : head.subList(start, head.size())) {
            reader.add(line);
        }
        for (TextLines.Line line = lines.next(); line != null; line = lines.next()) {
            reader.add(line);
        }
        return reader.samples.finish(
                file.rate().isPresent() ? "the order of the rows" : layout.describeTime(), layout.describeLight());
    }

    private void add(TextLines.Line line) throws SampleFileException {
        if (line.isComment()) {
            if (CHANNEL_COMMENT.matcher(line.text()).matches()) {
                interrupt(line, quote(line.text()) + " begins a second channel; keep only the light in the file");
            }
            return;
        }
        List<String> cells = CsvCells.split(line.text(), table.delimiter());
        if (!isData(cells)) {
            interrupt(line, quote(line.text()) + " is not a row of numbers; correct or delete it");
        } else if (CsvCells.at(cells, layout.lightColumn()).isEmpty()) {
            // Oscilloscopes leave the cells empty before a channel's first sample and after its last.
            if (hasBegun) {
                interrupt(line, "the light is missing; write a number such as 0.25, or delete the row");
            }
        } else if (interruption != null) {
            throw interruption;
        } else {
            checkWidth(cells, line);
            double time = seconds(cells, line);
            samples.add(time, number(CsvCells.at(cells, layout.lightColumn()), "light", line), line.number());
            hasBegun = true;
        }
    }

    private void interrupt(TextLines.Line line, String problem) {
        if (interruption == null) {
            interruption = new SampleFileException(file.path(), line.number(), problem);
        }
    }

    /** False for a row that begins with a word, such as a total under the table. */
    private boolean isData(List<String> cells) {
        String first = CsvCells.at(cells, table.columns().get(0));
        if (first.isEmpty()) {
            return table.columns().size() == 1;
        }
        return !Character.isLetter(first.charAt(0))
                || CsvTable.BAD_VALUE.matcher(first).matches();
    }

    private void checkWidth(List<String> cells, TextLines.Line line) throws SampleFileException {
        int last = Math.max(
                layout.lightColumn(), table.columns().get(table.columns().size() - 1));
        // An unquoted decimal comma makes a row longer. A channel that only starts late fills a cell that was there.
        if (cells.size() > table.data().get(0).size() && !Double.isNaN(CsvCells.number(CsvCells.at(cells, last + 1)))) {
            throw new SampleFileException(
                    file.path(), line.number(), "there are more numbers than in the other rows; correct or delete it");
        }
    }

    private double seconds(List<String> cells, TextLines.Line line) throws SampleFileException {
        if (layout.timing() == CsvLayout.Timing.ORDER) {
            return 0;
        }
        String cell = CsvCells.at(cells, layout.timeColumn());
        if (layout.timing() != CsvLayout.Timing.CLOCK) {
            return secondsPerUnit * number(cell, "time", line);
        }
        double time = CsvCells.timeOfDay(cell);
        if (Double.isNaN(time) && file.rate().isEmpty()) {
            throw new SampleFileException(
                    file.path(), line.number(), quote(cell) + " is not a time; write one such as 12:30:00.125");
        }
        days += time < lastTimeOfDay - SECONDS_PER_DAY / 2 ? 1 : 0;
        lastTimeOfDay = time;
        return time + days * SECONDS_PER_DAY;
    }

    private double number(String cell, String meaning, TextLines.Line line) throws SampleFileException {
        double number = CsvCells.number(cell);
        if (Double.isNaN(number)) {
            String fault = cell.isEmpty() ? "is missing" : quote(cell) + " is not a number";
            String advice = OVER_RANGE.matcher(cell).matches()
                    ? "if it was beyond the instrument's range, record again with a wider one"
                    : "write one such as 0.25";
            throw new SampleFileException(file.path(), line.number(), "the " + meaning + " " + fault + "; " + advice);
        }
        char mark = decimalMarkOf(cell);
        if (decimalMark != 0 && mark != decimalMark) {
            throw new SampleFileException(
                    file.path(),
                    line.number(),
                    quote(cell) + " has a '" + mark + "' where earlier numbers have a '" + decimalMark
                            + "'; use one decimal mark, and no thousands separator");
        }
        decimalMark = mark;
        return number;
    }

    /** The decimal mark in this cell, or that of the earlier cells if it has none. */
    private char decimalMarkOf(String cell) {
        if (cell.indexOf(',') >= 0) {
            return ',';
        }
        return cell.indexOf('.') >= 0 ? '.' : decimalMark;
    }
}
