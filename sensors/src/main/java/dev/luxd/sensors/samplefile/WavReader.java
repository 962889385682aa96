package dev.luxd.sensors.samplefile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioFormat.Encoding;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.UnsupportedAudioFileException;

/** Reads one channel of a WAV file, which the JDK decodes. */
final class WavReader {
    private static final int SIGNATURE_BYTES = 12;
    private static final int MAX_CHANNELS = 64;
    private static final int MAX_SAMPLE_BITS = 64;
    private static final int FRAMES_PER_READ = 4096;

    private WavReader() {}

    /** Looks at the start of the stream, and leaves it unread. */
    static boolean recognises(InputStream in) throws IOException {
        in.mark(SIGNATURE_BYTES);
        String start = new String(in.readNBytes(SIGNATURE_BYTES), ISO_8859_1);
        in.reset();
        return start.startsWith("RIFF") && start.endsWith("WAVE");
    }

    static SampleFile.Source read(SampleFile file, InputStream in, SampleFile.Listener listener) throws IOException {
        try (AudioInputStream audio = asFloats(file, in)) {
            AudioFormat format = audio.getFormat();
            List<String> names = channelNames(format.getChannels());
            int channel = ChannelChoice.of(file, names);
            listener.begin(SampleFile.Coupling.AUDIO);
            SampleBuffer samples = new SampleBuffer(
                    file, OptionalDouble.of(file.rate().orElse(format.getSampleRate())), "the WAV header", listener);
            int frameSize = format.getFrameSize();
            ByteBuffer frames = ByteBuffer.allocate(FRAMES_PER_READ * frameSize);
            // A read gives 0 bytes, and not the end, when the stream below had only a part of a frame at hand.
            for (int count = audio.read(frames.array()); count >= 0; count = audio.read(frames.array())) {
                for (int at = channel * Float.BYTES; at < count; at += frameSize) {
                    float value = frames.getFloat(at);
                    if (!Float.isFinite(value)) {
                        throw new SampleFileException(file.path(), "a sample is not a number; export the file again");
                    }
                    samples.add(0, value, 0);
                }
            }
            return samples.finish("the order of the samples", names.get(channel));
        }
    }

    private static AudioInputStream asFloats(SampleFile file, InputStream in) throws IOException {
        try {
            AudioInputStream audio = AudioSystem.getAudioInputStream(in);
            if (List.of(Encoding.ALAW, Encoding.ULAW).contains(audio.getFormat().getEncoding())) {
                audio = AudioSystem.getAudioInputStream(Encoding.PCM_SIGNED, audio);
            }
            AudioFormat format = audio.getFormat();
            int channels = format.getChannels();
            int sampleBytes = (format.getSampleSizeInBits() + 7) / 8;
            boolean isPlausible = channels <= MAX_CHANNELS
                    && format.getSampleSizeInBits() <= MAX_SAMPLE_BITS
                    && format.getFrameSize() == channels * sampleBytes;
            if (!isPlausible) {
                throw new UnsupportedAudioFileException();
            }
            float rate = format.getSampleRate();
            return AudioSystem.getAudioInputStream(
                    new AudioFormat(Encoding.PCM_FLOAT, rate, Float.SIZE, channels, channels * Float.BYTES, rate, true),
                    audio);
        } catch (UnsupportedAudioFileException | IllegalArgumentException | ArithmeticException | EOFException e) {
            throw new SampleFileException(
                    file.path(), "this WAV file is compressed or damaged; export it as PCM or floating point");
        }
    }

    private static List<String> channelNames(int count) {
        return count == 2
                ? List.of("left", "right")
                : IntStream.rangeClosed(1, count).mapToObj(n -> "channel " + n).toList();
    }
}
