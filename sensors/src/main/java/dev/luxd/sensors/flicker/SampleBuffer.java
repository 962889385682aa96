package dev.luxd.sensors.flicker;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** Gathers the samples of a file in bounded memory, and checks that they are evenly spaced in time. */
final class SampleBuffer {
    static final int CAPACITY = 1 << 19;

    /** The rate that California's JA10 asks of a flicker meter. */
    private static final double MIN_AVERAGED_RATE = 20_000;

    private static final double MIN_RATE = 500;
    private static final double MAX_RATE = 1e12;

    /** The share of a step by which a time may be off, as it is when written with few digits. */
    private static final double STEP_TOLERANCE = 0.25;

    private final Path file;
    private final OptionalDouble givenRate;
    private double[] times = new double[1024];
    private double[] sums = new double[1024];
    private long count;
    private int samplesPerSlot = 1;
    private double lastTime;
    private Step shortest = new Step(Double.POSITIVE_INFINITY, 0);
    private Step longest = new Step(0, 0);

    private record Step(double seconds, long line) {}

    SampleBuffer(Path file, OptionalDouble givenRate) {
        this.file = file;
        this.givenRate = givenRate;
    }

    long count() {
        return count;
    }

    void add(double time, double light, long line) throws RecordingException {
        if (count > 0 && givenRate.isEmpty()) {
            recordStep(time, line);
        }
        if (count == (long) samplesPerSlot * sums.length) {
            growOrDownsample(line);
        }
        int index = (int) (count / samplesPerSlot);
        if (count++ % samplesPerSlot == 0) {
            times[index] = time;
            sums[index] = 0;
        }
        sums[index] += light;
        lastTime = time;
    }

    private void recordStep(double time, long line) throws RecordingException {
        double step = time - lastTime;
        if (step <= 0) {
            throw new RecordingException(
                    file,
                    line,
                    "uneven time steps: " + ResultRounding.text(time) + " s does not come after "
                            + ResultRounding.text(lastTime)
                            + " s; sort the rows, save the times with more digits, or give --rate");
        }
        shortest = step < shortest.seconds() ? new Step(step, line) : shortest;
        longest = step > longest.seconds() ? new Step(step, line) : longest;
    }

    private void growOrDownsample(long line) throws RecordingException {
        if (sums.length < CAPACITY) {
            times = Arrays.copyOf(times, 2 * times.length);
            sums = Arrays.copyOf(sums, 2 * sums.length);
            return;
        }
        if (rate() / samplesPerSlot / 2 < MIN_AVERAGED_RATE * 0.999) {
            throw new RecordingException(
                    file,
                    line,
                    "the record is too long: the limit at this rate is " + count + " samples ("
                            + ResultRounding.text(count / rate()) + " s); cut it short");
        }
        for (int i = 0; i < CAPACITY / 2; i++) {
            times[i] = times[2 * i];
            sums[i] = sums[2 * i] + sums[2 * i + 1];
        }
        samplesPerSlot *= 2;
    }

    private double rate() {
        return givenRate.orElse((count - 1) / (lastTime - times[0]));
    }

    SampledWaveform waveform() throws RecordingException {
        double[] means = new double[(int) (count / samplesPerSlot)];
        if (givenRate.isEmpty()) {
            checkEven(means.length);
        }
        if (!(rate() >= MIN_RATE && rate() <= MAX_RATE)) {
            throw new RecordingException(
                    file,
                    ResultRounding.text(rate()) + " samples a second cannot show flicker, which needs 500 or more; "
                            + (givenRate.isPresent() ? "check --rate" : "if the times are not seconds, give --rate"));
        }
        Arrays.setAll(means, i -> sums[i] / samplesPerSlot);
        return new SampledWaveform(means, rate() / samplesPerSlot);
    }

    private void checkEven(int size) throws RecordingException {
        double step = 1 / rate();
        Step worst = longest.seconds() - step > step - shortest.seconds() ? longest : shortest;
        boolean drifts = IntStream.range(0, size)
                .anyMatch(i -> Math.abs((times[i] - times[0]) / (step * samplesPerSlot) - i) > 2 * STEP_TOLERANCE);
        if (drifts || Math.abs(worst.seconds() - step) > STEP_TOLERANCE * step) {
            throw new RecordingException(
                    file,
                    worst.line(),
                    "uneven time steps: " + ResultRounding.text(worst.seconds()) + " s here, and "
                            + ResultRounding.text(step)
                            + " s on average; resample the record, or give --rate if only the times are wrong");
        }
    }
}
