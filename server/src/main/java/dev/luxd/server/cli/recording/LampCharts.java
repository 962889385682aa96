package dev.luxd.server.cli.recording;

import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.RecordingReport.Line;
import dev.luxd.sensors.flicker.RecordingReport.Point;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.server.cli.recording.SvgChart.Axis;
import dev.luxd.server.cli.recording.SvgChart.Xy;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The charts of a report. */
final class LampCharts {
    private static final int WIDTH = 250;
    private static final int HEIGHT = 170;
    private static final double LABEL_SPACING = 15;

    /** The lines of IEEE 1789, in hertz and percent. */
    private static final List<Xy> NO_EFFECT =
            List.of(new Xy(10, 0.1), new Xy(90, 0.9), new Xy(90, 3), new Xy(3000, 100));

    private static final List<Xy> LOW_RISK =
            List.of(new Xy(4, 0.1), new Xy(90, 2.25), new Xy(90, 7.2), new Xy(1250, 100));

    private LampCharts() {}

    /** Each lamp's deciding wave, under its number. */
    static String risks(List<Lamp> lamps) {
        double lowest = lamps.stream()
                .flatMap(lamp -> lamp.decidingLine().stream())
                .mapToDouble(line -> line.frequency() / 2)
                .reduce(1, Math::min);
        double highest = lamps.stream()
                .flatMap(lamp -> lamp.decidingLine().stream())
                .mapToDouble(line -> line.frequency() * 2)
                .reduce(10_000, Math::max);
        SvgChart chart = new SvgChart(
                750, 330, new Axis("Frequency, Hz", lowest, highest, true), new Axis("Depth, %", 0.1, 100, true));
        List<Xy> right = List.of(new Xy(highest, 100), new Xy(highest, 0.1));
        chart.area("high", join(List.of(new Xy(lowest, 0.1), new Xy(lowest, 100)), right))
                .area("low", join(LOW_RISK, right))
                .area("none", join(NO_EFFECT, right))
                .text("zone middle", chart.place(new Xy(6, 20)), "High risk")
                .text("zone middle", chart.place(new Xy(600, 31)), "Low risk")
                .text("zone middle", chart.place(new Xy(1500, 0.5)), "No observable effect");
        List<Xy> taken = new ArrayList<>();
        for (int i = 0; i < lamps.size(); i++) {
            String number = String.valueOf(i + 1);
            String style = lamps.get(i).flicker().risk() == Risk.UNKNOWN ? "unsure" : "point";
            lamps.get(i).decidingLine().ifPresent(line -> {
                Xy place =
                        chart.place(new Xy(line.frequency(), 100 * line.depth().orElseThrow()));
                Xy label = freePlace(place, taken);
                taken.add(label);
                chart.pointer(place, new Xy(label.x() - LABEL_SPACING / 2 + 1, label.y()))
                        .dot(style, place, 4)
                        .text("middle zone", label, number);
            });
        }
        return chart.svg();
    }

    /** Many lamps flicker at 100 or 120 Hz, so a number moves down and to the right until it covers no other. */
    private static Xy freePlace(Xy point, List<Xy> taken) {
        return Stream.iterate(
                        new Xy(point.x() + 2 * LABEL_SPACING, point.y() + 9),
                        place -> new Xy(place.x() + 2, place.y() + 1))
                .filter(place -> taken.stream()
                        .allMatch(other -> Math.hypot(other.x() - place.x(), other.y() - place.y()) > LABEL_SPACING))
                .findFirst()
                .orElseThrow();
    }

    private static List<Xy> join(List<Xy> first, List<Xy> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    /** The whole record as it was read, with its drift. */
    static String course(Lamp lamp) {
        double from = lamp.report().part().from();
        double to = lamp.report().part().to();
        double scale = to < 1 ? 1000 : 1;
        List<Xy> points = lamp.report().course().stream()
                .flatMap(point -> Stream.of(
                        new Xy(scale * point.x(), 100 * point.low()), new Xy(scale * point.x(), 100 * point.high())))
                .toList();
        Axis time = new Axis(to < 1 ? "Time, ms" : "Time, s", scale * from, scale * to, false);
        return light(time, "Record, % of " + reference(lamp), points);
    }

    /** Two periods; empty if there is no such plot. */
    static String waveform(Lamp lamp) {
        if (lamp.flicker().waveform().isEmpty()) {
            return "";
        }
        Flicker.Plot plot = lamp.flicker().waveform().get();
        List<Xy> points = IntStream.range(0, plot.points().size())
                .mapToObj(
                        i -> new Xy(1000 * i * plot.step(), 100 * plot.points().get(i)))
                .toList();
        return light(new Axis("Time, ms", 0, 1000 * points.size() * plot.step(), false), "Waveform, % of mean", points);
    }

    /** The axis includes zero, so that the depth looks as large as it is. */
    private static String light(Axis time, String title, List<Xy> points) {
        double low = points.stream().mapToDouble(Xy::y).reduce(0, Math::min);
        double high = points.stream().mapToDouble(Xy::y).reduce(100, Math::max);
        return new SvgChart(WIDTH, HEIGHT, time, new Axis(title, 1.1 * low, 1.1 * high, false))
                .line("trace", points)
                .svg();
    }

    static String spectrum(Lamp lamp) {
        List<Point> spectrum = lamp.report().spectrum();
        SvgChart chart = new SvgChart(
                WIDTH,
                HEIGHT,
                new Axis(
                        "Frequency, Hz",
                        spectrum.get(0).x(),
                        spectrum.get(spectrum.size() - 1).x(),
                        true),
                new Axis("Spectrum, % of " + reference(lamp), 0.01, 200, true));
        chart.line(
                "trace",
                spectrum.stream()
                        .map(point -> new Xy(point.x(), 100 * point.high()))
                        .toList());
        for (Line line : lamp.decidingLine().stream().toList()) {
            chart.dot("point", chart.place(new Xy(line.frequency(), 100 * line.amplitude())), 3);
        }
        return chart.svg();
    }

    private static String reference(Lamp lamp) {
        return lamp.report().part().hasLevel() ? "mean" : "peak";
    }
}
