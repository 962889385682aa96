package dev.luxd.sensors.flicker;

import dev.luxd.sensors.samplefile.SampleFile;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleConsumer;

/**
 * All that {@code luxd flicker} reports on a file. A long file is analysed in parts, and the worst is reported.
 *
 * <p>Not API: public only for the server.
 *
 * @param source where in the file the time, the light and the rate were found
 * @param flicker the worst part's figures, with the highest SVM of all parts
 * @param flaw what keeps the record from showing all of the light's flicker; it may be present with a high risk too
 * @param lines the strongest spectral lines and the one that decides, in rising order of frequency
 * @param modulationBelow200Hz the figure that California's JA8 limits; the highest of all parts
 * @param part the stretch that the figures are of
 * @param course the light against seconds over that part, with any drift and switch-on
 * @param spectrum amplitude against hertz, in even steps of the logarithm
 */
public record RecordingReport(
        SampleFile.Source source,
        Flicker flicker,
        Optional<UnknownReason> flaw,
        List<Line> lines,
        OptionalDouble pstLm,
        OptionalDouble modulationBelow200Hz,
        Part part,
        List<Point> course,
        List<Point> spectrum) {

    /**
     * A spectral line.
     *
     * @param amplitude relative to the mean light
     * @param depth the modulation of the line together with its harmonics; empty for a harmonic
     * @param risk the class of that depth at this frequency; empty for a harmonic
     */
    public record Line(
            double frequency, double amplitude, OptionalDouble depth, Optional<Risk> risk, boolean decides) {}

    /**
     * A stretch of the file, and what was done to it. Times are in seconds from the file's start.
     *
     * @param count the number of parts in the file
     * @param rate samples a second, after any averaging
     * @param hasLevel false if the light's mean is unknown; plots are then relative to the peak
     * @param switchOn the length of the switch-on that was left out at the start
     * @param drift the range of the level's trend, which was taken out, as a share of the mean
     */
    public record Part(
            int count,
            double from,
            double to,
            double rate,
            boolean hasLevel,
            boolean isInverted,
            double switchOn,
            double drift) {}

    /** The lowest and the highest value around a place in a plot. */
    public record Point(double x, double low, double high) {}

    /**
     * Reads and analyses a file.
     *
     * @param progress is told the share that has been read, from 0 to 1
     * @throws RecordingException if the content is not a recording, or is too short
     */
    public static RecordingReport of(SampleFile file, DoubleConsumer progress) throws IOException {
        return RecordingAnalyser.read(file, progress).report();
    }
}
