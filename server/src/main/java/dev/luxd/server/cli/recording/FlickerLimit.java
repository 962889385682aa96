package dev.luxd.server.cli.recording;

import dev.luxd.sensors.flicker.RecordingReport;
import dev.luxd.sensors.flicker.UnknownReason;
import java.util.List;
import java.util.OptionalDouble;

/** The rules that a recording is held against. */
enum FlickerLimit {
    EU("EU", "PstLM 1, SVM 0.4"),
    NEMA_77("NEMA 77", "PstLM 1, SVM 1.6"),
    JA8("JA8", "30 % below 200 Hz");

    /** From best to worst. */
    enum Outcome {
        PASS,
        UNKNOWN,
        FAIL
    }

    private final String title;
    private final String rule;

    FlickerLimit(String title, String rule) {
        this.title = title;
        this.rule = rule;
    }

    String title() {
        return title;
    }

    String rule() {
        return rule;
    }

    /** Fails if any figure is over its limit. Passes only if all are known, and the record has no flaw that hides flicker. */
    Outcome judge(RecordingReport report) {
        Outcome outcome = switch (this) {
            case EU -> worse(atMost(report.pstLm(), 1), atMost(report.flicker().svm(), 0.4));
            case NEMA_77 ->
                worse(atMost(report.pstLm(), 1), atMost(report.flicker().svm(), 1.6));
            // What is shown as 30.0 % is not under 30 %.
            case JA8 -> atMost(report.modulationBelow200Hz(), 0.2994);
        };
        // Noise only adds to PstLM, and PstLM is made to weigh changes of level.
        List<UnknownReason> harmless = List.of(UnknownReason.NOISY, UnknownReason.CHANGING);
        if (outcome == Outcome.PASS
                && report.flaw().filter(flaw -> !harmless.contains(flaw)).isPresent()) {
            return Outcome.UNKNOWN;
        }
        boolean mayBeNoise =
                report.flicker().reason().filter(UnknownReason.NOISY::equals).isPresent();
        return outcome == Outcome.FAIL && mayBeNoise ? Outcome.UNKNOWN : outcome;
    }

    private static Outcome atMost(OptionalDouble figure, double limit) {
        if (figure.isEmpty()) {
            return Outcome.UNKNOWN;
        }
        return figure.getAsDouble() <= limit ? Outcome.PASS : Outcome.FAIL;
    }

    private static Outcome worse(Outcome one, Outcome other) {
        return one.compareTo(other) > 0 ? one : other;
    }
}
