package dev.luxd.sensors.flicker;

import dev.luxd.sensors.simulation.Ripple;
import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalDouble;

/** A waveform of light, as an oscilloscope or a spreadsheet saved it. */
public final class Recording {
    private final Path file;
    private final SampledWaveform waveform;

    private Recording(Path file, SampledWaveform waveform) {
        this.file = file;
        this.waveform = waveform;
    }

    /**
     * Reads a table of time and light, or of light alone. At most 524,288 samples are held: beyond that, neighbours are
     * averaged while 20,000 a second remain, and a record that is longer still is refused.
     *
     * @param rate samples a second; required if there is no time column, and overrides the time column if there is one
     * @throws RecordingException if the content is not a recording, or is uneven, too short or too long
     */
    public static Recording read(Path file, OptionalDouble rate) throws IOException {
        SampledWaveform waveform = RecordingReader.read(file, rate);
        if (waveform.isTooShort()) {
            throw new RecordingException(
                    file,
                    "the record is too short: its " + ResultRounding.text(1000 * waveform.size() / waveform.rate())
                            + " ms do not hold two periods of flicker; record for longer, 1 s if possible");
        }
        return new Recording(file, waveform);
    }

    /** Samples a second, after any averaging. */
    public double rate() {
        return waveform.rate();
    }

    /** The number of samples, after any averaging. */
    public int size() {
        return waveform.size();
    }

    /** The flicker metrics. Depth and risk need the true level of the light, which an AC-coupled record lacks. */
    public Flicker analyse() {
        return waveform.analyse();
    }

    /**
     * The record's whole periods, repeated for ever.
     *
     * @throws IllegalStateException if the record is dark or AC-coupled, with a message for the user
     */
    public Ripple looped() {
        if (!waveform.hasLevel()) {
            throw new IllegalStateException(file
                    + ": the values are zero or negative, so the light's level is unknown; record with DC coupling");
        }
        return waveform.looped();
    }
}
