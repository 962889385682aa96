package dev.luxd.server.history;

import java.util.Arrays;

/** The minimum, time-weighted mean and maximum of one field over some time. */
final class Summary {
    private double seconds;
    private double integral;
    private double minimum = Double.POSITIVE_INFINITY;
    private double maximum = Double.NEGATIVE_INFINITY;

    static Summary[] array(int length) {
        Summary[] summaries = new Summary[length];
        Arrays.setAll(summaries, i -> new Summary());
        return summaries;
    }

    /** Adds a value that held for so long, unless it is NaN. */
    void add(double value, double duration) {
        if (!Double.isNaN(value)) {
            add(duration, value * duration, value, value);
        }
    }

    void add(Summary other) {
        add(other.seconds, other.integral, other.minimum, other.maximum);
    }

    void add(double duration, double itsIntegral, double itsMinimum, double itsMaximum) {
        if (duration > 0) {
            seconds += duration;
            integral += itsIntegral;
            minimum = Math.min(minimum, itsMinimum);
            maximum = Math.max(maximum, itsMaximum);
        }
    }

    /** For how long the field had a value. */
    double seconds() {
        return seconds;
    }

    /** The sum of value times seconds. Like the figures below, it is NaN if there was no value. */
    double integral() {
        return seconds > 0 ? integral : Double.NaN;
    }

    double mean() {
        return integral() / seconds;
    }

    double minimum() {
        return seconds > 0 ? minimum : Double.NaN;
    }

    double maximum() {
        return seconds > 0 ? maximum : Double.NaN;
    }
}
