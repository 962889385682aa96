package dev.luxd.sensors.flicker;

import dev.luxd.sensors.samplefile.SampleFileException;
import java.io.IOException;
import java.nio.file.Path;

/** A file's content is not a usable recording. The message names the place, the value and the fix. */
public final class RecordingException extends IOException {
    private static final long serialVersionUID = 1;

    RecordingException(Path file, String problem) {
        super(file + ": " + problem);
    }

    RecordingException(SampleFileException cause) {
        super(cause.getMessage(), cause);
    }
}
