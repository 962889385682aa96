package dev.luxd.sensors.flicker;

import dev.luxd.sensors.samplefile.SampleFile;
import dev.luxd.sensors.simulation.Ripple;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;

/** A waveform of light, as an oscilloscope, a sound card or a spreadsheet saved it. */
public final class Recording {
    private final Path file;
    private final RecordingAnalyser.Result result;

    private Recording(Path file, RecordingAnalyser.Result result) {
        this.file = file;
        this.result = result;
    }

    /**
     * Reads a table or a WAV file that has one signal. Beyond 524,288 samples, neighbours are averaged while 100,000 a
     * second remain, and a record that is longer still is analysed in parts, of which the worst counts.
     *
     * @param rate samples a second; required if the file has neither times nor a rate, and overrides those
     * @throws RecordingException if the content is not a recording, or has several signals or a gap, or is too short
     */
    public static Recording read(Path file, OptionalDouble rate) throws IOException {
        return new Recording(file, RecordingAnalyser.read(new SampleFile(file, rate, Optional.empty()), share -> {}));
    }

    /** Samples a second, after any averaging. */
    public double rate() {
        return result.worstPart().rate();
    }

    /** The number of samples, after any averaging. */
    public int size() {
        return (int) Math.min(Integer.MAX_VALUE, result.size());
    }

    /** The flicker metrics. Depth and risk need the true level of the light, which an AC-coupled record lacks. */
    public Flicker analyse() {
        return result.report().flicker();
    }

    /**
     * The record's whole periods without their drift, repeated for ever.
     *
     * @throws IllegalStateException if the record is dark or AC-coupled, with a message for the user
     */
    public Ripple looped() {
        if (!result.report().part().hasLevel()) {
            throw new IllegalStateException(
                    file
                            + ": the values are zero or swing around it, so the light's level is unknown; record with DC coupling");
        }
        return new WaveformMetrics(result.worstPart()).looped();
    }
}
