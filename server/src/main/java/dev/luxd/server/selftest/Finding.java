package dev.luxd.server.selftest;

import java.util.Locale;

/** One line of a self-test's report. */
public record Finding(String check, Verdict verdict, String detail) {
    /** How a check came out. */
    public enum Verdict {
        OK,
        /** It passed, but the detail has something to report. */
        NOTE,
        PROBLEM,
        /** The check could not be made; the detail says why. */
        UNKNOWN
    }

    static Finding of(String check, boolean passed, String format, Object... values) {
        return new Finding(check, passed ? Verdict.OK : Verdict.PROBLEM, String.format(Locale.ROOT, format, values));
    }

    static Finding unknown(String check, String reason) {
        return new Finding(check, Verdict.UNKNOWN, reason);
    }
}
