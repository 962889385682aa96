package dev.luxd.server.cli.recording;

import static dev.luxd.server.cli.recording.Lamp.format;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Draws a chart with two axes as SVG, which needs no script and prints sharply. The page's style sheet colours it. */
final class SvgChart {
    private static final int LEFT = 44;
    private static final int RIGHT = 14;
    private static final int TOP = 22;
    private static final int BOTTOM = 32;
    private static final int MAX_TICKS = 6;

    private final int width;
    private final int height;
    private final Axis x;
    private final Axis y;
    private final StringBuilder areas = new StringBuilder();
    private final StringBuilder marks = new StringBuilder();

    record Xy(double x, double y) {}

    record Axis(String title, double from, double to, boolean isLogarithmic) {
        /** A value's place from 0 to 1. One outside the axis is put at its end. */
        double share(double value) {
            double share = isLogarithmic
                    ? Math.log(Math.max(from, value) / from) / Math.log(to / from)
                    : (value - from) / (to - from);
            return Math.max(0, Math.min(1, share));
        }

        double[] ticks() {
            if (isLogarithmic) {
                return IntStream.rangeClosed(
                                (int) Math.ceil(Math.log10(from) - 1e-9), (int) Math.floor(Math.log10(to) + 1e-9))
                        .mapToDouble(exponent -> Math.pow(10, exponent))
                        .toArray();
            }
            double least = (to - from) / MAX_TICKS;
            double decade = Math.pow(10, Math.floor(Math.log10(least)));
            double step = DoubleStream.of(1, 2, 5)
                    .map(factor -> factor * decade)
                    .filter(candidate -> candidate >= least)
                    .findFirst()
                    .orElse(10 * decade);
            return IntStream.rangeClosed((int) Math.ceil(from / step), (int) Math.floor(to / step))
                    .mapToDouble(n -> n * step)
                    .toArray();
        }

        String label(double tick) {
            if (isLogarithmic && tick >= 1000) {
                return tick >= 1e6 ? Lamp.plain(tick / 1e6, 6) + "M" : Lamp.plain(tick / 1000, 6) + "k";
            }
            return Lamp.plain(tick, 6);
        }
    }

    SvgChart(int width, int height, Axis x, Axis y) {
        this.width = width;
        this.height = height;
        this.x = x;
        this.y = y;
    }

    /** A value's place on the page. */
    Xy place(Xy value) {
        return new Xy(
                LEFT + x.share(value.x()) * (width - LEFT - RIGHT),
                height - BOTTOM - y.share(value.y()) * (height - TOP - BOTTOM));
    }

    /** A filled shape behind the grid. */
    SvgChart area(String style, List<Xy> corners) {
        areas.append(format("<polygon class=\"%s\" points=\"%s\"/>", style, points(corners)));
        return this;
    }

    SvgChart line(String style, List<Xy> points) {
        marks.append(format("<polyline class=\"%s\" points=\"%s\"/>", style, points(points)));
        return this;
    }

    /** A thin line between two places on the page. */
    SvgChart pointer(Xy from, Xy to) {
        marks.append(format("<path class=\"frame\" d=\"M%.1f,%.1f L%.1f,%.1f\"/>", from.x(), from.y(), to.x(), to.y()));
        return this;
    }

    /** A circle at a place on the page. */
    SvgChart dot(String style, Xy place, int radius) {
        marks.append(
                format("<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" r=\"%d\"/>", style, place.x(), place.y(), radius));
        return this;
    }

    /** Text at a place on the page. It is not escaped. */
    SvgChart text(String style, Xy place, String text) {
        marks.append(text(style, place.x(), place.y(), text));
        return this;
    }

    private static String text(String style, double left, double top, String text) {
        return format("<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">%s</text>", style, left, top, text);
    }

    private String points(List<Xy> values) {
        return values.stream()
                .map(this::place)
                .map(place -> format("%.1f,%.1f", place.x(), place.y()))
                .collect(Collectors.joining(" "));
    }

    String svg() {
        StringBuilder grid = new StringBuilder();
        for (double tick : x.ticks()) {
            List<Xy> ends = List.of(new Xy(tick, y.from()), new Xy(tick, y.to()));
            grid.append(format("<polyline class=\"grid\" points=\"%s\"/>", points(ends)))
                    .append(text("middle", place(ends.get(0)).x(), height - BOTTOM + 10, x.label(tick)));
        }
        for (double tick : y.ticks()) {
            List<Xy> ends = List.of(new Xy(x.from(), tick), new Xy(x.to(), tick));
            grid.append(format("<polyline class=\"grid\" points=\"%s\"/>", points(ends)))
                    .append(text("end", LEFT - 5, place(ends.get(0)).y(), y.label(tick)));
        }
        return format("<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">", width, height, y.title())
                + areas
                + grid
                + format(
                        "<rect class=\"frame\" x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/>",
                        LEFT, TOP, width - LEFT - RIGHT, height - TOP - BOTTOM)
                + text("title", 0, 7, y.title())
                + text("middle", (LEFT + width - RIGHT) / 2.0, height - 7, x.title())
                + marks
                + "</svg>";
    }
}
