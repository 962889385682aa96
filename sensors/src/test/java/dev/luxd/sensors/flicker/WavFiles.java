package dev.luxd.sensors.flicker;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.luxd.sensors.samplefile.SampleFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Writes WAV files byte by byte, so that the JDK's reader is not tested against its own writer. */
final class WavFiles {
    static final int PCM = 1;
    static final int FLOAT = 3;

    private WavFiles() {}

    /** @param samples the channels in turn, with a full scale of 1 */
    static byte[] encode(int format, int bits, boolean extensible, int rate, int channels, double[] samples) {
        int bytes = bits / 8;
        int formatSize = extensible ? 40 : 16;
        ByteBuffer wav =
                ByteBuffer.allocate(40 + formatSize + samples.length * bytes).order(ByteOrder.LITTLE_ENDIAN);
        wav.put("RIFF".getBytes(US_ASCII)).putInt(wav.capacity() - 8).put("WAVEfmt ".getBytes(US_ASCII));
        wav.putInt(formatSize).putShort((short) (extensible ? 0xFFFE : format)).putShort((short) channels);
        wav.putInt(rate)
                .putInt(rate * channels * bytes)
                .putShort((short) (channels * bytes))
                .putShort((short) bits);
        if (extensible) {
            wav.putShort((short) 22).putShort((short) bits).putInt(0).putInt(format);
            wav.put(HexFormat.of().parseHex("00001000800000aa00389b71"));
        }
        wav.put("LIST".getBytes(US_ASCII))
                .putInt(4)
                .put("INFOdata".getBytes(US_ASCII))
                .putInt(samples.length * bytes);
        for (double sample : samples) {
            long code = format == PCM
                    ? Math.round(sample * ((1L << (bits - 1)) - 1)) + (bits == 8 ? 128 : 0)
                    : bits == 32 ? Float.floatToIntBits((float) sample) : Double.doubleToLongBits(sample);
            for (int i = 0; i < bytes; i++) {
                wav.put((byte) (code >> 8 * i));
            }
        }
        return wav.array();
    }

    static double[] sampled(int rate, double seconds, DoubleUnaryOperator light) {
        return IntStream.range(0, (int) Math.round(rate * seconds))
                .mapToDouble(i -> light.applyAsDouble((i + 0.5) / rate))
                .toArray();
    }

    static RecordingReport report(Path folder, int rate, double[] samples) throws IOException {
        Path file = Files.write(folder.resolve("light.wav"), encode(FLOAT, 32, false, rate, 1, samples));
        return RecordingReport.of(new SampleFile(file, OptionalDouble.empty(), Optional.empty()), share -> {});
    }
}
