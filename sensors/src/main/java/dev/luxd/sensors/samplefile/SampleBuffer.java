package dev.luxd.sensors.samplefile;

import static dev.luxd.sensors.samplefile.SampleFile.PART_SIZE;
import static dev.luxd.sensors.samplefile.SampleFileException.text;

import java.util.Arrays;
import java.util.OptionalDouble;

/** Gathers the samples of a file in bounded memory, checks their times, and passes them on in evenly spaced parts. */
final class SampleBuffer {
    static final int MIN_SAMPLES = 16;

    /** Neighbours are averaged only while this many samples a second remain, so that little can alias. */
    private static final double MIN_AVERAGED_RATE = 100_000;

    private static final double MIN_RATE = 500;
    private static final double MAX_RATE = 1e12;

    /** A gap is bridged if it is within this many steps, or is short both in seconds and as a share of the record. */
    private static final double MAX_GAP_STEPS = 4;

    private static final double MAX_GAP_SECONDS = 0.0025;
    private static final double MAX_GAP_SHARE = 0.05;

    private final SampleFile file;
    private final OptionalDouble statedRate;
    private final String rateOrigin;
    private final SampleFile.Listener listener;

    /** Each slot has the sums of {@link #samplesPerSlot} times and values. Times count from the first. */
    private double[] times = new double[1024];

    private double[] values = new double[1024];
    private int slots;
    private int samplesPerSlot = 1;
    private long count;
    private double firstTime;
    private double lastTime;
    private long rowsAtLastTime;
    private Gap latest = new Gap(0, 0, 0);
    private Gap widest = new Gap(0, 0, 0);
    private TimeAxis.Spacing spacing = TimeAxis.Spacing.EVEN;
    private double secondsPassedOn;
    private long slotsPassedOn;

    /**
     * A step from one time to the next. Rounded times repeat and then jump, which is no gap, so {@code secondsPerRow} divides
     * the step by the number of rows with the same time just before or after it.
     */
    private record Gap(double seconds, double secondsPerRow, long line) {}

    /**
     * @param statedRate if present, the times are ignored
     * @param rateOrigin where the file has its rate or its times, in words
     */
    SampleBuffer(SampleFile file, OptionalDouble statedRate, String rateOrigin, SampleFile.Listener listener) {
        this.file = file;
        this.statedRate = statedRate;
        this.rateOrigin = file.rate().isPresent() ? "--rate" : rateOrigin;
        this.listener = listener;
    }

    void add(double time, double value, long line) throws SampleFileException {
        if (count == 0) {
            firstTime = time;
            lastTime = time;
        }
        if (statedRate.isEmpty()) {
            recordStep(time, line);
        }
        if (count % samplesPerSlot == 0) {
            if (slots == values.length) {
                makeRoom();
            }
            times[slots] = 0;
            values[slots++] = 0;
        }
        times[slots - 1] += time - firstTime;
        values[slots - 1] += value;
        count++;
        listener.sample(value);
    }

    private void recordStep(double time, long line) throws SampleFileException {
        double step = time - lastTime;
        if (step < 0) {
            throw new SampleFileException(
                    file.path(),
                    line,
                    "the time goes back, from " + text(lastTime) + " s to " + text(time)
                            + " s; keep one record and sort its rows, or give --rate if only the times are wrong");
        }
        if (step > 0) {
            widest = widestGap();
            latest = new Gap(step, step / rowsAtLastTime, line);
            rowsAtLastTime = 0;
        }
        rowsAtLastTime++;
        lastTime = time;
    }

    private Gap widestGap() {
        double perRow = Math.min(latest.secondsPerRow(), latest.seconds() / rowsAtLastTime);
        return perRow > widest.secondsPerRow() ? new Gap(latest.seconds(), perRow, latest.line()) : widest;
    }

    private void makeRoom() throws SampleFileException {
        if (slots == PART_SIZE && meanRate() / samplesPerSlot / 2 >= MIN_AVERAGED_RATE * 0.999) {
            slots /= 2;
            samplesPerSlot *= 2;
            for (int i = 0; i < slots; i++) {
                times[i] = times[2 * i] + times[2 * i + 1];
                values[i] = values[2 * i] + values[2 * i + 1];
            }
        } else if (slots < 2 * PART_SIZE) {
            times = Arrays.copyOf(times, 2 * slots);
            values = Arrays.copyOf(values, 2 * slots);
        } else {
            // Only the first of two parts is passed on, so that the last part of the file is never a short remainder.
            passOn(0, PART_SIZE, false);
            slots = PART_SIZE;
            System.arraycopy(times, PART_SIZE, times, 0, slots);
            System.arraycopy(values, PART_SIZE, values, 0, slots);
        }
    }

    private double meanRate() {
        return statedRate.orElse((count - 1) / (lastTime - firstTime));
    }

    /** Passes on what is left. The arguments say where in the file the time and the light were found. */
    SampleFile.Source finish(String time, String light) throws SampleFileException {
        if (count < MIN_SAMPLES) {
            throw new SampleFileException(
                    file.path(),
                    "the record is too short: " + count
                            + " samples; record at least two periods of flicker, 1 s if possible");
        }
        int full = count % samplesPerSlot == 0 ? slots : slots - 1;
        int split = full > PART_SIZE ? full / 2 : 0;
        if (split > 0) {
            passOn(0, split, false);
        }
        passOn(split, full, true);
        String remark = switch (spacing) {
            case EVEN -> "";
            case ROUNDED -> "; rounded, and taken as evenly spaced";
            case UNEVEN -> "; uneven, so the light was interpolated";
        };
        double rate = statedRate.orElse(slotsPassedOn * samplesPerSlot / secondsPassedOn);
        return new SampleFile.Source(time + remark, light, rateOrigin, count, rate);
    }

    private void passOn(int from, int to, boolean isLast) throws SampleFileException {
        checkTimes();
        double[] samples = means(values, from, to);
        double rate = meanRate() / samplesPerSlot;
        if (statedRate.isEmpty()) {
            TimeAxis axis = new TimeAxis(means(times, from, to));
            samples = axis.evenlySpaced(samples);
            rate = axis.rate();
            spacing = axis.spacing().compareTo(spacing) > 0 ? axis.spacing() : spacing;
        }
        checkRate(rate);
        secondsPassedOn += samples.length / rate;
        slotsPassedOn += samples.length;
        listener.part(samples, rate, isLast);
    }

    private double[] means(double[] sums, int from, int to) {
        double[] means = new double[to - from];
        Arrays.setAll(means, i -> sums[from + i] / samplesPerSlot);
        return means;
    }

    private void checkTimes() throws SampleFileException {
        checkRate(meanRate());
        double step = 1 / meanRate();
        widest = widestGap();
        if (widest.secondsPerRow() > MAX_GAP_STEPS * step
                && widest.seconds() > Math.min(MAX_GAP_SECONDS, MAX_GAP_SHARE * (lastTime - firstTime))) {
            throw new SampleFileException(
                    file.path(),
                    widest.line(),
                    "there is a gap of " + text(widest.seconds()) + " s, and the mean step is " + text(step)
                            + " s; keep the rows on one side of it, or give --rate if only the times are wrong");
        }
    }

    private void checkRate(double rate) throws SampleFileException {
        if (rate >= MIN_RATE * 0.999 && rate <= MAX_RATE) {
            return;
        }
        if (statedRate.isEmpty() && !Double.isFinite(rate)) {
            throw new SampleFileException(file.path(), "the time stands still; give the samples a second with --rate");
        }
        String advice = statedRate.isPresent()
                ? "if " + rateOrigin + " is wrong, give --rate"
                : "if the times are not seconds, name their unit in the title, as in \"time (ms)\", or give --rate";
        String problem =
                rate > MAX_RATE ? "are more than any recorder takes" : "cannot show flicker, which needs 500 or more";
        throw new SampleFileException(
                file.path(),
                text(rate) + " samples a second " + problem + "; "
                        + (file.rate().isPresent() ? "check --rate" : advice));
    }
}
