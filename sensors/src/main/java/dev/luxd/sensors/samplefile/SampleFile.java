package dev.luxd.sensors.samplefile;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleConsumer;

/**
 * One channel of a table or a WAV file. It is read once from start to end, in bounded memory, so it may be a pipe.
 *
 * <p>Not API.
 *
 * @param rate samples a second, which overrides whatever the file says
 * @param column the channel's name, or its number from 1; required if there are several
 */
public record SampleFile(Path path, OptionalDouble rate, Optional<String> column) {
    /** The most samples in one part. */
    public static final int PART_SIZE = 1 << 19;

    /** What a file says of the way in which its signal reached the converter. */
    public enum Coupling {
        UNSTATED,
        AC,
        /** Usually AC, but not always. Full scale is 1. */
        AUDIO
    }

    /** Receives a file's content. */
    public interface Listener {
        /** Called once, before the samples. */
        void begin(Coupling coupling);

        /** Each value just as the file has it, before it appears in a part. */
        void sample(double value);

        /** The next stretch of evenly spaced samples. The listener may keep and change the array. */
        void part(double[] samples, double rate, boolean isLast);
    }

    /**
     * Where in the file the time, the light and the rate were found, in words for the user.
     *
     * @param samples the number in the file
     * @param rate the file's own samples a second
     */
    public record Source(String time, String light, String rateOrigin, long samples, double rate) {}

    /**
     * Reads the file.
     *
     * @param progress is told the share that has been read, from 0 to 1, if the file's size is known
     */
    public Source read(Listener listener, DoubleConsumer progress) throws IOException {
        if (Files.isDirectory(path)) {
            throw new SampleFileException(path, "this is a folder; name the files in it");
        }
        try (InputStream file = Files.newInputStream(path)) {
            InputStream in = new BufferedInputStream(new ProgressStream(file, Files.size(path), progress), 1 << 16);
            return WavReader.recognises(in) ? WavReader.read(this, in, listener) : CsvReader.read(this, in, listener);
        }
    }

    private static final class ProgressStream extends FilterInputStream {
        private final long size;
        private final DoubleConsumer progress;
        private long position;

        ProgressStream(InputStream in, long size, DoubleConsumer progress) {
            super(in);
            this.size = size;
            this.progress = progress;
        }

        @Override
        public int read(byte[] buffer, int offset, int maxCount) throws IOException {
            int count = super.read(buffer, offset, maxCount);
            if (count > 0 && size > 0) {
                position += count;
                progress.accept(Math.min(1, (double) position / size));
            }
            return count;
        }

        /** The file's own stream would seek to answer, which fails on a pipe. */
        @Override
        public int available() {
            return 0;
        }
    }
}
