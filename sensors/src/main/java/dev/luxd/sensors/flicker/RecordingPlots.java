package dev.luxd.sensors.flicker;

import dev.luxd.sensors.flicker.RecordingReport.Point;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/** Reduces a record to the plots of a report, so that no pulse and no line is lost between two points. */
final class RecordingPlots {
    private static final int POINTS = 500;

    private RecordingPlots() {}

    static List<Point> course(double[] samples, double rate, double startSeconds) {
        int count = Math.min(POINTS, samples.length);
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    int from = (int) ((long) i * samples.length / count);
                    int to = (int) ((i + 1L) * samples.length / count);
                    DoubleSummaryStatistics range =
                            Arrays.stream(samples, from, to).summaryStatistics();
                    return new Point(startSeconds + from / rate, range.getMin(), range.getMax());
                })
                .toList();
    }

    /** From one cycle in the record up to half the rate. */
    static List<Point> spectrum(LineSearch record) {
        double lowest = record.resolution();
        double ratio = Math.pow(record.rate() / 2 / lowest, 1.0 / (POINTS - 1));
        return IntStream.range(0, POINTS)
                .mapToObj(i -> {
                    double hertz = lowest * Math.pow(ratio, i);
                    double reach = Math.sqrt(ratio);
                    return new Point(hertz, 0, record.spectrum().highestBetween(hertz / reach, hertz * reach));
                })
                .toList();
    }
}
