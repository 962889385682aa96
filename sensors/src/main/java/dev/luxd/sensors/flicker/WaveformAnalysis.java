package dev.luxd.sensors.flicker;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** What one part of a recording shows. {@link RecordingReport} explains the components. */
record WaveformAnalysis(
        Flicker flicker,
        Optional<UnknownReason> flaw,
        List<RecordingReport.Line> lines,
        OptionalDouble modulationBelow200Hz) {}
